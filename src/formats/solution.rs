//! MIPLIB solution files: `=obj= VALUE`, then `NAME VALUE` for each nonzero.

use std::io::{self, Write};

use crate::base::Result;
use crate::model::{Model, Solution};

use super::input::{Lines, quoted};
use super::number::{self, Number};

/// The value of each variable that the file names.
pub(super) fn read(model: &Model, mut lines: Lines) -> Result<Vec<Option<f64>>> {
    let mut values = vec![None; model.num_vars()];
    let (mut stated, mut any) = (None, false);
    while let Some((line, source)) = lines.next()? {
        let line = line.trim_ascii();
        let (name, text) = line.rsplit_once([' ', '\t']).map_or((line, ""), |(name, text)| (name.trim_ascii(), text));
        let column = model.var_names.find(name);
        if column.is_none() && (line.is_empty() || line.starts_with('#')) {
            continue;
        }
        if line.eq_ignore_ascii_case("=infeas=") {
            return Err(source.error("the file holds no solution: it says that the model is infeasible"));
        }
        let Some(value) = number::parse(text).filter(|value| value.is_finite()) else {
            return Err(source.error(format!("expected a name and a finite value, and found {}", quoted(line))));
        };
        if name.eq_ignore_ascii_case("=obj=") && (!any || column.is_none()) {
            stated = Some((value, source.clone()));
        } else {
            let j = column.ok_or_else(|| source.error(format!("the model has no variable {}", quoted(name))))?;
            if values[j].replace(value).is_some_and(|earlier| earlier != value) {
                return Err(source.error(format!("{} already has another value", quoted(name))));
            }
        }
        any = true;
    }
    if !any {
        return Err(lines.source().error_without_line("the file holds no solution"));
    }
    let worth = model.solution(values.iter().map(|value| value.unwrap_or(0.0)).collect())?.objective();
    if let Some((value, source)) = stated.filter(|(value, _)| (value - worth).abs() > 1e-6 * worth.abs().max(1.0)) {
        source.warn_once(&mut false, || format!("the stated objective is {value}, but the values give {worth}"));
    }
    Ok(values)
}

pub(super) fn write(model: &Model, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "=obj= {}", Number(solution.objective()))?;
    for (j, &value) in solution.values().iter().enumerate().filter(|&(_, &value)| value != 0.0) {
        writeln!(out, "{} {}", model.var_names.get(j), Number(value))?;
    }
    Ok(())
}

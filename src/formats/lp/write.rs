//! The LP writer. The objective names every variable, which keeps their order.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::base::INF;
use crate::formats::Number;
use crate::formats::output::{fitted, numbered, objective_name};
use crate::model::{Model, Names, Sense};

use super::lexer::{is_name_byte, keyword};

/// Some readers refuse long lines, so a line is broken once it is this long.
const LINE_WIDTH: usize = 100;

pub(in crate::formats) fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let (problem, sign) = (&model.problem, model.sense.sign());
    let (columns, rows) = (fit(&model.var_names), fit(&model.row_names));
    if !model.name.is_empty() {
        writeln!(out, "\\ {}", model.name.replace(char::is_control, " "))?;
    }
    writeln!(out, "{}", if model.sense == Sense::Maximize { "Maximize" } else { "Minimize" })?;
    write!(out, " {}:", objective_name(&rows))?;
    let costs = problem.cost.iter().zip(&columns).map(|(cost, name)| (sign * cost, &**name));
    write_terms(out, costs.chain((problem.offset != 0.0).then_some((sign * problem.offset, ""))))?;
    writeln!(out, "\nSubject To")?;
    for (i, row) in problem.rows.lines().enumerate() {
        let (lower, upper) = (problem.row_lower[i], problem.row_upper[i]);
        write!(out, " {}:", rows[i])?;
        if lower > -INF && upper < INF && lower != upper {
            write!(out, " {} <=", Number(lower))?;
        }
        let placeholder = (row.len() == 0).then(|| (0.0, columns.first().map_or("", |name| name)));
        write_terms(out, row.iter().map(|(j, a)| (a, &*columns[j])).chain(placeholder))?;
        let (relation, side) = if lower == upper {
            ("=", lower)
        } else if upper < INF {
            ("<=", upper)
        } else {
            (">=", lower)
        };
        writeln!(out, " {relation} {}", Number(side))?;
    }
    writeln!(out, "Bounds")?;
    for (j, name) in columns.iter().enumerate() {
        match (problem.lower[j], problem.upper[j]) {
            (0.0, INF) => {}
            (lower, INF) if lower == -INF => writeln!(out, " {name} free")?,
            (lower, INF) => writeln!(out, " {name} >= {}", Number(lower))?,
            (lower, upper) if lower == upper => writeln!(out, " {name} = {}", Number(lower))?,
            (lower, upper) => writeln!(out, " {} <= {name} <= {}", Number(lower), Number(upper))?,
        }
    }
    if problem.has_integers() {
        writeln!(out, "General")?;
        (0..columns.len()).filter(|&j| problem.integer[j]).try_for_each(|j| writeln!(out, " {}", columns[j]))?;
    }
    writeln!(out, "End")
}

fn write_terms<'a>(out: &mut dyn Write, terms: impl Iterator<Item = (f64, &'a str)>) -> io::Result<()> {
    let mut width = 0;
    for (a, name) in terms {
        if width > LINE_WIDTH {
            write!(out, "\n ")?;
            width = 0;
        }
        let term = format!(" {} {} {name}", if a < 0.0 { '-' } else { '+' }, Number(a.abs()));
        out.write_all(term.trim_end_matches(' ').as_bytes())?;
        width += term.len();
    }
    Ok(())
}

fn fit(names: &Names) -> Vec<Cow<'_, str>> {
    let is_allowed = |c: char| !c.is_ascii() || is_name_byte(c as u8) && !matches!(c, '[' | ']' | '/');
    let needs_prefix = |name: &str| {
        let lower_case = name.to_ascii_lowercase();
        name.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ';')
            || keyword(name).is_some()
            || ["free", "subject", "such", "lazy", "user"].contains(&lower_case.as_str())
            || ["inf", "nan"].iter().any(|number| lower_case.starts_with(number))
    };
    let replacement = |name: &str, attempt| {
        let plain = name.replace('[', "(").replace(']', ")").replace(|c| !is_allowed(c), "_");
        numbered(if needs_prefix(&plain) { format!("_{plain}") } else { plain }, attempt)
    };
    fitted(names, |name| name.chars().all(is_allowed) && !needs_prefix(name), replacement)
}

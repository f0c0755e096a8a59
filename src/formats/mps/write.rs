//! The MPS writer. It spells out every bound on whose default readers disagree.

use std::io::{self, Write};

use crate::base::INF;
use crate::formats::Number;
use crate::formats::output::{fitted, numbered, objective_name};
use crate::model::{Model, Names, Problem, Sense};

/// The widths of a name and of a number in the fixed format.
const NAME_WIDTH: usize = 8;
const NUMBER_WIDTH: usize = 12;

/// What stands for infinity where a number is needed.
const INFINITY: f64 = 1e30;

struct Writer<'a> {
    out: &'a mut dyn Write,
    fixed: bool,
    rounded: usize,
}

pub(in crate::formats) fn write(model: &Model, fixed: bool, out: &mut dyn Write) -> io::Result<()> {
    let (problem, sign) = (&model.problem, model.sense.sign());
    let (columns, rows) = (fit(&model.var_names, fixed, 'C'), fit(&model.row_names, fixed, 'R'));
    let objective = objective_name(&rows);
    let forms = (0..rows.len()).map(|i| row_form(problem, i, &rows[i])).collect::<io::Result<Vec<_>>>()?;
    let mut writer = Writer { out, fixed, rounded: 0 };
    writeln!(writer.out, "NAME          {}", model.name.replace(char::is_control, " "))?;
    if model.sense == Sense::Maximize {
        writeln!(writer.out, "OBJSENSE\n    MAX")?;
    }
    writeln!(writer.out, "ROWS\n N  {objective}")?;
    forms.iter().zip(&rows).try_for_each(|(form, name)| writeln!(writer.out, " {}  {name}", form.0))?;
    writeln!(writer.out, "COLUMNS")?;
    let mut in_block = false;
    for (j, column) in problem.rows.transposed(columns.len()).lines().enumerate() {
        writer.marker(&mut in_block, problem.integer[j])?;
        if problem.cost[j] != 0.0 || column.len() == 0 {
            writer.entry("", &columns[j], &objective, sign * problem.cost[j])?;
        }
        column.iter().try_for_each(|(i, a)| writer.entry("", &columns[j], &rows[i], a))?;
    }
    writer.marker(&mut in_block, false)?;
    writeln!(writer.out, "RHS")?;
    let sides = forms.iter().zip(&rows).map(|(form, name)| (form.1, &**name));
    for (rhs, name) in sides.chain([(-sign * problem.offset, &*objective)]).filter(|side| side.0 != 0.0) {
        writer.entry("", "RHS", name, rhs)?;
    }
    writeln!(writer.out, "RANGES")?;
    for (form, name) in forms.iter().zip(&rows).filter(|(form, _)| form.2 != 0.0) {
        writer.entry("", "RNG", name, form.2)?;
    }
    writeln!(writer.out, "BOUNDS")?;
    columns.iter().enumerate().try_for_each(|(j, name)| writer.bounds(problem, j, name))?;
    if writer.rounded > 0 {
        log::warn!("{} numbers were rounded to the {NUMBER_WIDTH} characters of fixed MPS", writer.rounded);
    }
    writeln!(writer.out, "ENDATA")
}

fn fit(names: &Names, fixed: bool, letter: char) -> Vec<std::borrow::Cow<'_, str>> {
    let is_special = |name: &str| name.starts_with(['$', '*']) || name.eq_ignore_ascii_case("'MARKER'");
    if fixed {
        let fits = |name: &str| name.len() <= NAME_WIDTH && name.is_ascii() && name.trim() == name && !is_special(name);
        return fitted(names, fits, |_, attempt| format!("{letter}{attempt:X}"));
    }
    let replacement = |name: &str, attempt| {
        numbered(format!("{}{}", if is_special(name) { "_" } else { "" }, name.replace(' ', "_")), attempt)
    };
    fitted(names, |name| !name.contains(' ') && !is_special(name), replacement)
}

/// A row's type, right-hand side and range.
fn row_form(problem: &Problem, i: usize, name: &str) -> io::Result<(char, f64, f64)> {
    let (lower, upper) = (problem.row_lower[i], problem.row_upper[i]);
    let range = upper - lower;
    Ok(match () {
        _ if lower > upper => {
            return Err(io::Error::other(format!(
                "MPS cannot hold the crossed bounds of row \"{name}\"; write LP instead"
            )));
        }
        _ if lower == upper => ('E', lower, 0.0),
        _ if lower == -INF => ('L', upper.min(INFINITY), 0.0),
        _ if upper == INF => ('G', lower, 0.0),
        // Of the two ways to write a range, take one that gives the other bound back exactly.
        _ if lower + range == upper => ('G', lower, range),
        _ => ('L', upper, range),
    })
}

impl Writer<'_> {
    fn entry(&mut self, kind: &str, first: &str, second: &str, value: f64) -> io::Result<()> {
        let mut text = Number(value).to_string();
        if self.fixed && text.len() > NUMBER_WIDTH {
            text = shortened(value);
            self.rounded += usize::from(text.parse() != Ok(value));
        }
        writeln!(self.out, " {kind:2} {first:NAME_WIDTH$}  {second:NAME_WIDTH$}  {text:>NUMBER_WIDTH$}")
    }

    fn marker(&mut self, in_block: &mut bool, integer: bool) -> io::Result<()> {
        if std::mem::replace(in_block, integer) == integer {
            return Ok(());
        }
        writeln!(self.out, "    MARKER    'MARKER'                 '{}'", if integer { "INTORG" } else { "INTEND" })
    }

    fn bounds(&mut self, problem: &Problem, j: usize, name: &str) -> io::Result<()> {
        let (lower, upper) = (problem.lower[j], problem.upper[j]);
        if lower == upper {
            return self.entry("FX", "BND", name, lower);
        }
        if lower == -INF {
            writeln!(self.out, " {} BND       {name}", if upper == INF { "FR" } else { "MI" })?;
        } else if lower != 0.0 || upper < 0.0 {
            self.entry("LO", "BND", name, lower)?;
        }
        if upper < INF {
            self.entry("UP", "BND", name, upper)?;
        } else if problem.integer[j] && lower > -INF {
            writeln!(self.out, " PL BND       {name}")?;
        }
        Ok(())
    }
}

/// The text of at most [`NUMBER_WIDTH`] characters that is nearest to `value`.
fn shortened(value: f64) -> String {
    let without_zero = |text: String| if value.abs() < 0.9 { text.replacen("0.", ".", 1) } else { text };
    let texts =
        (0..NUMBER_WIDTH).flat_map(|digits| [without_zero(format!("{value:.digits$}")), format!("{value:.digits$e}")]);
    let error = |text: &String| text.parse().map_or(INF, |read: f64| (read - value).abs());
    let fitting = texts.filter(|text| text.len() <= NUMBER_WIDTH);
    fitting.min_by(|a, b| error(a).total_cmp(&error(b))).expect("one digit and an exponent always fit")
}

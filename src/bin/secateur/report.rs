//! A model and its solution, for people.

use std::path::Path;

use secateur::{Model, Outcome, Sense};

/// A solution with more nonzeros than this is left to `--solution`.
const MAX_SHOWN: usize = 30;

pub fn describe(model: &Model, path: &Path) -> String {
    let integers = model.vars().filter(|&var| model.is_integer(var).unwrap_or(false)).count();
    let sense = if model.sense() == Sense::Maximize { "maximise" } else { "minimise" };
    let (variables, rows, nonzeros) = (model.num_vars(), model.num_rows(), model.num_nonzeros());
    format!("{}: {sense}; {variables} variables ({integers} integer), {rows} rows, {nonzeros} nonzeros", path.display())
}

/// To so many significant digits, which hides the rounding of the simplex method.
pub fn rounded(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e13).contains(&short.abs()) { short.to_string() } else { format!("{short:e}") }
}

pub fn summary(model: &Model, outcome: &Outcome) -> String {
    let text = outcome.to_string();
    let Some(solution) = outcome.solution() else { return text };
    let nonzeros = model.vars().filter(|&var| solution[var] != 0.0);
    match nonzeros.clone().count() {
        0 => text + "\nEvery variable is zero.",
        1..=MAX_SHOWN => {
            let line = |var| format!("{:16} {}\n", model.var_name(var).unwrap_or_default(), rounded(solution[var], 12));
            text + "\n" + &nonzeros.map(line).collect::<String>()
        }
        count => text + &format!("\nThe solution has {count} nonzero values; --solution FILE saves it."),
    }
}

//! The warnings about numbers that floating-point arithmetic copes with badly. Each names the worst place and the remedy.

use crate::model::Model;

/// From this ratio between two coefficients of a row, the smaller is at the tolerances of the larger.
const WIDE_ROW: f64 = 1e7;

/// From this size, the feasibility tolerance is in a number's last digits.
const HUGE: f64 = 1e9;

/// Up to this size, a coefficient is within the feasibility tolerance.
const TINY: f64 = 1e-6;

/// From this ratio between two costs, the smaller is lost in the gap of the larger.
const WIDE_OBJECTIVE: f64 = 1e9;

/// The smallest and the largest of some coefficients that are not zero, each with its column.
#[derive(Clone, Copy)]
struct Range {
    least: (usize, f64),
    most: (usize, f64),
}

impl Range {
    fn of(terms: impl Iterator<Item = (usize, f64)>) -> Option<Self> {
        let mut sizes = terms.filter(|term| term.1 != 0.0).map(|(j, a)| (j, a.abs()));
        let first = sizes.next()?;
        Some(sizes.fold(Self { least: first, most: first }, |Self { least, most }, term| Self {
            least: if term.1 < least.1 { term } else { least },
            most: if term.1 > most.1 { term } else { most },
        }))
    }

    fn ratio(self) -> f64 {
        self.most.1 / self.least.1
    }

    /// How far it is beyond the sizes that suit the tolerances, as a factor.
    fn misfit(self) -> f64 {
        (self.most.1 / HUGE).max(TINY / self.most.1)
    }

    fn describe(self, model: &Model) -> String {
        let term = |(j, size): (usize, f64)| format!("{size:.0e} for \"{}\"", model.var_names.get(j));
        format!("range from {} to {}", term(self.least), term(self.most))
    }
}

pub(super) fn warn(model: &Model) {
    if log::log_enabled!(log::Level::Warn) {
        warnings(model).iter().for_each(|warning| log::warn!("{warning}"));
    }
}

fn warnings(model: &Model) -> Vec<String> {
    let (mut widest, mut misfit) = (None::<(usize, Range)>, None::<(usize, Range)>);
    for (i, range) in model.problem.rows.lines().enumerate().filter_map(|(i, row)| Some((i, Range::of(row.iter())?))) {
        if range.ratio() >= WIDE_ROW {
            widest = widest.filter(|worst| worst.1.ratio() >= range.ratio()).or(Some((i, range)));
        } else if range.misfit() >= 1.0 {
            misfit = misfit.filter(|worst| worst.1.misfit() >= range.misfit()).or(Some((i, range)));
        }
    }
    let (row, var) = (|i| model.row_names.get(i), |j| model.var_names.get(j));
    let wide = widest.map(|(i, range)| {
        let remedy = match (range.least.0, range.most.0) {
            (_, j) if model.problem.is_binary(j) => format!("lower the big-M of \"{}\", or use an indicator", var(j)),
            (j, _) if !model.problem.integer[j] => format!("rescale \"{}\" to a larger unit", var(j)),
            (_, j) if !model.problem.integer[j] => format!("rescale \"{}\" to a smaller unit", var(j)),
            (j, _) => format!("drop \"{}\" from the row if it is negligible, or rescale the data", var(j)),
        };
        format!(
            "the coefficients can cost accuracy and time; the worst row is \"{}\", where they {}; {remedy}",
            row(i),
            range.describe(model)
        )
    });
    let unit = misfit.map(|(i, Range { most: (_, size), .. })| {
        let factor = 10f64.powf(-size.log10().floor());
        format!("the units do not suit the tolerances; the worst row is \"{}\", with coefficients of about {size:.0e}; rescale the row by {factor:.0e}", row(i))
    });
    let costs =
        Range::of(model.problem.cost.iter().copied().enumerate()).filter(|range| range.ratio() >= WIDE_OBJECTIVE);
    let costs = costs.map(|range| {
        format!(
            "the costs {}, so the smallest may be lost in rounding; consider several objectives instead",
            range.describe(model)
        )
    });
    [wide, unit, costs].into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warnings_for(of_flow: f64, of_binary: f64) -> Vec<String> {
        let mut model = Model::new();
        let (flow, open) = (model.continuous("flow", 0..).unwrap(), model.binary("open").unwrap());
        model.add_row("plain", (flow + open).leq(9)).unwrap();
        model.add_row("link", (of_flow * flow - of_binary * open).leq(0)).unwrap();
        warnings(&model)
    }

    #[test]
    fn a_dangerous_row_is_named_with_what_to_rescale() {
        assert_eq!(warnings_for(1.0, 1e5), [""; 0]);
        for (of_flow, of_binary, remedy) in [
            (1.0, 1e9, "lower the big-M of \"open\", or use an indicator"),
            (1e8, 1.0, "rescale \"flow\" to a smaller unit"),
            (3e10, 2e10, "rescale the row by 1e-10"),
            (3e-8, 2e-8, "rescale the row by 1e8"),
        ] {
            let [warning] = &warnings_for(of_flow, of_binary)[..] else { panic!("one warning is due") };
            assert!(warning.contains("the worst row is \"link\"") && warning.ends_with(remedy), "{warning}");
        }
    }
}

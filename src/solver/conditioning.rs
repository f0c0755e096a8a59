//! The warning about numbers that floating-point arithmetic copes with badly.

use crate::model::Model;

/// From this ratio between two coefficients, the smaller is at the tolerances of the larger:
/// in one row or the objective, and in the whole matrix, where scaling helps.
const EXTREME: (f64, f64) = (1e8, 1e12);

/// The least and the greatest size that is not zero.
fn range(values: &[f64]) -> (f64, f64) {
    values
        .iter()
        .filter(|&&a| a != 0.0)
        .fold((f64::INFINITY, 0.0), |(least, most), a| (least.min(a.abs()), most.max(a.abs())))
}

fn ratio((least, most): (f64, f64)) -> f64 {
    most / least
}

pub(super) fn warn(model: &Model) {
    if !log::log_enabled!(log::Level::Warn) {
        return;
    }
    let rows = model.problem.rows.lines().map(|row| range(row.value)).enumerate().filter(|entry| entry.1.1 > 0.0);
    let whole = rows.clone().fold((f64::INFINITY, 0.0f64), |whole, (_, own)| (whole.0.min(own.0), whole.1.max(own.1)));
    let worst_by =
        |badness: &dyn Fn((f64, f64)) -> f64| rows.clone().max_by(|a, b| badness(a.1).total_cmp(&badness(b.1)));
    let worst = worst_by(&ratio).filter(|worst| ratio(worst.1) >= EXTREME.0);
    if let Some((i, (least, most))) =
        worst.or_else(|| (ratio(whole) >= EXTREME.1).then(|| worst_by(&|(least, most)| most.max(1.0 / least)))?)
    {
        log::warn!(
            "the coefficients range from {:.0e} to {:.0e}, which can cost accuracy and time; the worst row is \"{}\", with {least:.0e} to {most:.0e}",
            whole.0,
            whole.1,
            model.row_names.get(i)
        );
    }
    let (least, most) = range(&model.problem.cost);
    if most / least >= EXTREME.1 {
        log::warn!(
            "the costs range from {least:.0e} to {most:.0e}, so the smallest may be lost in rounding; consider several objectives instead"
        );
    }
}

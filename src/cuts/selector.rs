//! The built-in cut selector: the deepest cuts that are nearly orthogonal to each other.

use crate::plugin::{CutCandidate, CutSelector, CutSelectorContext, PluginResult, Presolved};

/// Cuts that score below this share of the round's best are not worth a row.
const MIN_RELATIVE_SCORE: f64 = 0.02;

/// A round may add this share of the problem's nonzeros, and this many more.
const MAX_NONZEROS: (f64, usize) = (0.5, 2000);

#[derive(Debug)]
pub(crate) struct OrthogonalSelector {
    pub max_cuts: usize,
    pub max_parallelism: f64,
}

/// The distance from the LP's solution within the columns that are free to move towards the cut,
/// with a penalty for length.
fn score(lp: Presolved, cut: &CutCandidate) -> f64 {
    let can_move = |&(col, a): &(_, f64)| {
        let (lower, upper) = lp.bounds(col);
        (if a > 0.0 { lp.value(col) - lower } else { upper - lp.value(col) }) > 1e-6
    };
    let (norm, count) =
        cut.terms().filter(can_move).fold((0.0, 0.0), |(norm, count), (_, a)| (norm + a * a, count + 1.0));
    let depth = cut.violation() / f64::sqrt(norm).max(1e-3 * cut.norm());
    (depth * cut.efficacy()).sqrt() / f64::sqrt(1.0 + count)
}

impl CutSelector for OrthogonalSelector {
    fn select(&mut self, context: &mut CutSelectorContext) -> PluginResult<Vec<usize>> {
        let (lp, cuts) = (context.presolved(), context.candidates());
        let mut order: Vec<(f64, usize)> = cuts.iter().enumerate().map(|(k, cut)| (score(lp, cut), k)).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = order.first().map_or(0.0, |best| MIN_RELATIVE_SCORE * best.0);
        let mut room = (MAX_NONZEROS.0 * lp.nonzeros() as f64) as usize + MAX_NONZEROS.1;
        // The chosen cuts by column, so that one pass over a cut gives its cosine with each of them.
        let mut chosen_in: Vec<Vec<(u32, f64)>> = vec![Vec::new(); lp.cols().len()];
        let (mut chosen, mut cosines, mut work) = (Vec::new(), Vec::new(), chosen_in.len());
        for (_, k) in order.into_iter().take_while(|&(score, _)| score >= least) {
            let cut = &cuts[k];
            if chosen.len() == self.max_cuts || cut.terms().len() > room && !chosen.is_empty() {
                continue;
            }
            cosines.clear();
            cosines.resize(chosen.len(), 0.0);
            for (col, a) in cut.terms() {
                chosen_in[col.index()].iter().for_each(|&(other, b)| cosines[other as usize] += a * b);
                work += 4 + chosen_in[col.index()].len();
            }
            if cosines.iter().all(|&cosine| cosine <= self.max_parallelism * cut.norm()) {
                cut.terms().for_each(|(col, a)| chosen_in[col.index()].push((chosen.len() as u32, a / cut.norm())));
                room = room.saturating_sub(cut.terms().len());
                chosen.push(k);
            }
        }
        context.charge(work);
        Ok(chosen)
    }
}

//! From a point to the incumbent: its integers are rounded, and it must pass on the user's model.

use crate::model::Solution;

use super::State;

/// A solution that passes on the model, and may still have to pass the lazy constraints.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub solution: Solution,
    priced_values: Vec<f64>,
    /// Minimised.
    objective: f64,
}

impl State {
    /// Offers a point in the presolved columns. Returns whether it is feasible and an improvement.
    pub fn offer(&mut self, mut x: Vec<f64>) -> bool {
        let tolerance = self.setting.options.integrality;
        if !round_integers(&mut x, &self.domain.integer, 10.0 * tolerance) {
            return false;
        }
        let objective =
            self.structure.problem.offset + x.iter().enumerate().map(|(j, x)| x * self.lp.engine.cost(j)).sum::<f64>();
        self.other_work += 2 * x.len() as u64;
        // The exact test comes later, on the model's own objective.
        objective < self.incumbent.objective + 1e-7 * objective.abs().max(1.0)
            && self.consider(self.origin.values(&x), self.origin.priced_values(&x).to_vec())
    }

    /// The same for values of the model's variables.
    pub fn offer_original(&mut self, values: Vec<f64>) -> bool {
        self.consider(values, Vec::new())
    }

    fn consider(&mut self, mut values: Vec<f64>, priced_values: Vec<f64>) -> bool {
        let (model, options) = (&self.origin.model, &self.setting.options);
        self.other_work += 3 * (model.num_nonzeros() + values.len()) as u64;
        let is_whole = round_integers(&mut values, &model.problem.integer, 10.0 * options.integrality);
        let worth = is_whole.then(|| self.origin.worth(&values, &priced_values, options.feasibility)).flatten();
        let worth = worth.map(|worth| if self.setting.ignores_objective { 0.0 } else { worth });
        let Some(objective) = worth.filter(|&objective| self.incumbent.is_improved_by(objective)) else { return false };
        let candidate = Candidate { solution: model.solution_worth(values, objective), priced_values, objective };
        self.incumbent.offers += 1;
        if self.setting.has_lazy_constraints {
            self.incumbent.waiting.push(candidate);
        } else {
            self.install(candidate);
        }
        true
    }

    pub fn install(&mut self, candidate: Candidate) {
        if self.incumbent.is_improved_by(candidate.objective) {
            let mut in_columns = self.origin.restricted(candidate.solution.values());
            in_columns.extend(&candidate.priced_values);
            in_columns.resize(self.domain.columns(), 0.0);
            let incumbent = &mut self.incumbent;
            (incumbent.solution, incumbent.in_columns) = (Some(candidate.solution), Some(in_columns));
            (incumbent.priced_values, incumbent.objective) = (candidate.priced_values, candidate.objective);
            incumbent.count += 1;
            self.apply_cutoff();
        }
    }
}

/// Returns false if an integer is further than `tolerance` from a whole number.
fn round_integers(x: &mut [f64], integer: &[bool], tolerance: f64) -> bool {
    x.iter_mut()
        .zip(integer)
        .filter(|&(_, &integer)| integer)
        .all(|(x, _)| (std::mem::replace(x, x.round() + 0.0) - *x).abs() <= tolerance)
}

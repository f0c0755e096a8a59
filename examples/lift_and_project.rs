//! Lift-and-project cuts, after Balas, Ceria and Cornuéjols, and an experiment on what they add.
//!
//! `cargo run --release --example lift_and_project -- [FOLDER OF MODELS] [FOLDER FOR RESULTS]`
//!
//! Every solution has `x ≤ k` or `x ≥ k + 1`. A second LP finds the inequality that holds on both sides
//! and that the current point violates most. With the rows and bounds written as `A x ≤ b`, it is
//!
//! ```text
//! max  α·x* - β   where   α = u A + u₀ e = v A - v₀ e,   β = u b + u₀ k = v b - v₀ (k + 1),
//!                         u, v, u₀, v₀ ≥ 0, and they add up to 1.
//! ```
//!
//! The LP leaves out the columns that are at a bound. Balas and Perregaard showed that the cut is the
//! rounding of the rows' sum with the weights `(u - v) / (u₀ + v₀)`. So the built-in generator finishes it:
//! that brings the other columns back, uses their integrality, and keeps the cut valid whatever the LP's errors.

use secateur::lab::{Experiment, Plan};
use secateur::plugin::{Col, LpRow, PluginResult, Presolved, Separator, SeparatorContext};
use secateur::{Lp, LpStatus, Sense};

/// The columns to split on in a round, and the work that the LP may take for each.
const MAX_SPLITS: usize = 20;
const MAX_WORK: u64 = 20_000_000;

const TINY: f64 = 1e-6;

/// The cut-generating LP. Its rows say that both sides agree: one for each column that is off its bounds,
/// and one for the right-hand side. The origin is at `x*`, so that each `b` is a slack.
struct Cglp {
    lp: Lp,
    row_of: Vec<Option<usize>>,
    /// For each pair of `u` and `v`, the row that it weighs and by what factor. A bound has none.
    weighs: Vec<Option<(LpRow, f64)>>,
}

const SIDE_ROW: usize = 0;
const NORM_ROW: usize = 1;

impl Cglp {
    fn new(node: Presolved) -> secateur::Result<Self> {
        let mut cglp = Self { lp: Lp::new(Sense::Minimize), row_of: vec![None; node.cols().len()], weighs: Vec::new() };
        cglp.lp.add_row(0..=0, &[])?;
        cglp.lp.add_row(1..=1, &[])?;
        for col in node.cols() {
            let ((lower, upper), value) = (node.bounds(col), node.value(col));
            if (value - lower).min(upper - value) > TINY {
                let row = cglp.lp.add_row(0..=0, &[])?;
                cglp.row_of[col.index()] = Some(row);
                cglp.add_inequality(&[(row, 1.0)], 1.0, upper - value, None)?;
                cglp.add_inequality(&[(row, 1.0)], -1.0, value - lower, None)?;
            }
        }
        for row in node.rows().chain(node.cuts()) {
            let terms = Vec::from_iter(node.row(row).filter_map(|(col, a)| Some((cglp.row_of[col.index()]?, a))));
            // Rows of equal length weigh equally in the normalisation.
            let length = node.row(row).map(|(_, a)| a * a).sum::<f64>().sqrt();
            let ((lower, upper), activity) = (node.row_bounds(row), node.activity(row));
            for (factor, slack) in [(1.0 / length, upper - activity), (-1.0 / length, activity - lower)] {
                cglp.add_inequality(&terms, factor, slack / length, Some(row))?;
            }
        }
        Ok(cglp)
    }

    /// Adds `u` and `v` for `factor · terms ≤ slack`.
    fn add_inequality(
        &mut self,
        terms: &[(usize, f64)],
        factor: f64,
        slack: f64,
        row: Option<LpRow>,
    ) -> secateur::Result<()> {
        if terms.is_empty() || !slack.is_finite() {
            return Ok(());
        }
        self.weighs.push(row.map(|row| (row, factor)));
        let terms = Vec::from_iter(terms.iter().map(|&(row, a)| (row, factor * a)));
        [1.0, -1.0]
            .into_iter()
            .try_for_each(|side| self.add_multiplier(side, &terms, if slack > TINY { slack } else { 0.0 }).map(drop))
    }

    /// `side` is 1 for a `u`, and -1 for a `v`. The objective is `β`, as the first side has it.
    fn add_multiplier(&mut self, side: f64, terms: &[(usize, f64)], slack: f64) -> secateur::Result<usize> {
        let entries = terms.iter().map(|&(row, a)| (row, side * a)).chain([(SIDE_ROW, side * slack), (NORM_ROW, 1.0)]);
        self.lp.add_column(if side > 0.0 { slack } else { 0.0 }, 0.., &Vec::from_iter(entries))
    }

    /// The rows' weights for the deepest cut from one split, or none. The next split starts from this basis.
    fn split(&mut self, col: Col, fraction: f64) -> secateur::Result<Vec<(LpRow, f64)>> {
        let Some(row) = self.row_of[col.index()] else { return Ok(Vec::new()) };
        let down = self.add_multiplier(1.0, &[(row, 1.0)], -fraction)?;
        let up = self.add_multiplier(-1.0, &[(row, -1.0)], fraction - 1.0)?;
        let cuts_off = self.lp.solve_within(MAX_WORK) == LpStatus::Optimal && self.lp.objective() < Some(-TINY);
        let values = self.lp.values().filter(|_| cuts_off).unwrap_or_default();
        self.lp.remove_columns(&[down, up])?;
        let weights = self.weighs.iter().zip(values.chunks(2)).filter_map(|(&weighs, pair)| {
            let ((row, factor), weight) = (weighs?, (pair[0] - pair[1]) / (values[down] + values[up]));
            (weight.abs() > 1e-9).then_some((row, factor * weight))
        });
        Ok(weights.collect())
    }
}

struct LiftAndProject;

impl Separator for LiftAndProject {
    fn separate(&mut self, context: &mut SeparatorContext) -> PluginResult {
        if context.depth() > 0 {
            return Ok(());
        }
        let node = context.presolved();
        let mut splits = Vec::from_iter(node.fractional().map(|col| (col, node.value(col).rem_euclid(1.0))));
        splits.sort_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
        let mut cglp = Cglp::new(node)?;
        for (col, fraction) in splits.into_iter().take(MAX_SPLITS) {
            if !context.should_stop() {
                context.cut_from_rows(&cglp.split(col, fraction)?)?;
            }
        }
        context.charge(cglp.lp.work() as usize);
        Ok(())
    }

    /// It works on the presolved problem, so presolve need not hold back.
    fn uses_original_variables(&self) -> bool {
        false
    }
}

const PLAN: &str = r#"
version = 1
name = "Lift-and-project against Gomory cuts, in five rounds"
instances = ["."]
root_only = true
options = { cuts.root_rounds = 5, cuts.families = ["gomory"] }

[strategy.gomory]

[strategy.lift_and_project]
plugin = "lift_and_project"
cuts.families = []

[strategy.both]
plugin = "lift_and_project"
"#;

fn main() -> secateur::Result<()> {
    let argument = |place, usual: &str| std::env::args_os().nth(place).unwrap_or(usual.into());
    let plan = Plan::parse(PLAN, argument(1, "instances/experiment"))?;
    let folder = argument(2, "lift_and_project-results");
    let report = Experiment::new(&plan, &folder)
        // Change the version with the code, so that the old results are not reused.
        .plugin("lift_and_project", "1", |solver, _| {
            Ok(solver.separator("lift_and_project", LiftAndProject).solve()?)
        })
        .run()?;
    print!("{report}");
    report.write(folder)
}

#[test]
fn the_cuts_alone_close_most_of_a_gap_and_keep_the_optimum() {
    use secateur::{Model, Options, Solver};
    let model = Model::read("instances/experiment/lots1.lp").unwrap();
    let best = model.solve().unwrap().solution().unwrap().clone();
    let mut options = Options::default();
    for (key, value) in [("cuts.families", "none"), ("cuts.mode", "pure"), ("cuts.root_rounds", "10")] {
        options.set(key, value).unwrap();
    }
    let solver = Solver::new(&model).options(&options).debug_solution(&best);
    let outcome = solver.separator("lift_and_project", LiftAndProject).solve().unwrap();
    let rounds = &outcome.statistics().cut_rounds;
    let (first, last) = (rounds[0].bound.unwrap(), rounds[rounds.len() - 1].bound.unwrap());
    assert!(last - first > 0.5 * (best.objective() - first), "from {first} to {last} of {}", best.objective());
}

//! Solving a plain LP: presolve, the simplex method, postsolve, and a check on the original.

use std::borrow::Cow;
use std::time::Instant;

use crate::base::{INF, Options, Result, Stop};
use crate::model::{Model, Problem};
use crate::presolve::{Kind, Point, Request, presolve};
use crate::simplex::{Basis, BasisStatus, Engine, Limits, Verdict};
use crate::state::Resolution;

use super::outcome::{Duals, Outcome, Statistics, Status};

struct Run<'a> {
    options: &'a Options,
    stop: &'a Stop,
    statistics: Statistics,
}

pub(crate) fn solve(
    model: &Model,
    options: &Options,
    stop: &Stop,
    witness: Option<&[f64]>,
    basis: Option<&Basis>,
) -> Result<Outcome> {
    let mut problem = Cow::Borrowed(&model.problem);
    if problem.has_integers() {
        problem.to_mut().integer.fill(false);
    }
    let mut run = Run { options, stop, statistics: Statistics::default() };
    let (verdict, point) = if options.presolve && basis.is_none() {
        run.with_presolve(&problem, witness)?
    } else {
        run.simplex(&problem, basis, "simplex")
    };
    let status = match verdict {
        Verdict::Optimal if problem.admits(&point.x, options.feasibility) => {
            return Ok(optimum(model, point, run.statistics));
        }
        Verdict::Infeasible => Status::Infeasible,
        Verdict::Unbounded => Status::Unbounded,
        Verdict::Limit => Status::WorkLimit,
        Verdict::Stopped(reason) => reason.into(),
        Verdict::Optimal | Verdict::Cutoff | Verdict::Failed => Status::NumericalTrouble,
    };
    Ok(Outcome::new(status, run.statistics))
}

/// The optimal values of a bare LP, if they are found within the options' limits.
pub(super) fn optimal_values(problem: &Problem, options: &Options, stop: &Stop) -> Result<Option<Vec<f64>>> {
    let (verdict, point) = Run { options, stop, statistics: Statistics::default() }.with_presolve(problem, None)?;
    Ok((verdict == Verdict::Optimal).then_some(point.x))
}

fn optimum(model: &Model, point: Point, mut statistics: Statistics) -> Outcome {
    let in_own_sense = |value: &f64| model.sense.sign() * value + 0.0;
    let duals = Duals {
        rows: model.rows().zip(point.duals.iter().map(in_own_sense)).collect(),
        columns: model.vars().zip(point.reduced_costs.iter().map(in_own_sense)).collect(),
        basis: point.basis,
    };
    let objective = model.problem.objective(&point.x);
    let solution = model.solution_worth(point.x, Vec::new(), objective);
    statistics.root_bound = Some(solution.objective());
    Outcome {
        bound: statistics.root_bound,
        solution: Some(solution),
        duals: Some(duals),
        ..Outcome::new(Status::Optimal, statistics)
    }
}

impl Run<'_> {
    /// Whatever the reduced LP cannot vouch for is settled on the original one.
    fn with_presolve(&mut self, problem: &Problem, witness: Option<&[f64]>) -> Result<(Verdict, Point)> {
        let start = Instant::now();
        let request =
            Request { allowed: Kind::ANY, options: self.options, is_hurried: false, stop: self.stop, witness };
        let presolved = presolve(problem, request)?;
        self.statistics.add_core("presolve", (1, start.elapsed()));
        let (verdict, reduced) = match &presolved {
            Some(presolved) => {
                self.statistics.work += presolved.work;
                self.statistics.add_reductions(presolved);
                self.simplex(&presolved.problem, None, "simplex")
            }
            None => (Verdict::Infeasible, Point::default()),
        };
        let mut point =
            presolved.filter(|_| verdict == Verdict::Optimal).map(|presolved| presolved.postsolve.point(&reduced));
        if point.as_mut().is_some_and(|point| self.confirm(problem, point))
            || matches!(verdict, Verdict::Limit | Verdict::Stopped(_))
        {
            return Ok((verdict, point.unwrap_or_default()));
        }
        log::debug!("the presolved LP ended {verdict:?}; settling that on the original LP");
        Ok(match self.simplex(problem, point.as_ref().map(|point| &point.basis), "simplex on the original") {
            (Verdict::Failed, _) if verdict == Verdict::Infeasible => (verdict, reduced),
            settled => settled,
        })
    }

    fn simplex(&mut self, problem: &Problem, from: Option<&Basis>, name: &str) -> (Verdict, Point) {
        if let Some(reason) = self.stop.reason() {
            return (Verdict::Stopped(reason), Point::default());
        }
        let (start, mut engine) = (Instant::now(), Engine::new(problem, self.options, self.stop.clone()));
        if let Some(basis) = from {
            engine.set_basis(|j| basis.columns()[j], |i| basis.rows()[i]);
        }
        let limits = Limits { work: self.options.work_limit.saturating_sub(self.statistics.work), ..Limits::NONE };
        let verdict = if self.options.root_threads() > 1 {
            engine.race(limits, problem.rows.nonzeros(), self.options.parallel_min_work)
        } else {
            engine.solve(limits)
        };
        let verdict =
            engine.check(verdict, limits, |value| Resolution::of(problem, false).allowance(value), |_| None).verdict;
        log::debug!("{name}: {verdict:?} after {:?}", engine.counters);
        self.statistics.work += engine.counters.work;
        self.statistics.iterations += engine.counters.iterations();
        self.statistics.add_core(name, (1, start.elapsed()));
        if verdict != Verdict::Optimal {
            return (verdict, Point::default());
        }
        let (columns, rows) = (0..engine.columns(), 0..engine.rows());
        let (x, reduced_costs) = columns.map(|j| (engine.value(j), engine.reduced_cost(j))).unzip();
        (verdict, Point { x, reduced_costs, duals: rows.map(|i| engine.dual(i)).collect(), basis: engine.basis() })
    }

    /// Tests the optimality conditions on the original LP, with reduced costs computed afresh, and
    /// lets each nonbasic status name the bound that its value is at.
    fn confirm(&self, problem: &Problem, point: &mut Point) -> bool {
        let mut sizes: Vec<f64> = problem.cost.iter().map(|cost| cost.abs()).collect();
        point.reduced_costs.clone_from(&problem.cost);
        for (row, &dual) in problem.rows.lines().zip(&point.duals).filter(|&(_, &dual)| dual != 0.0) {
            row.add_to(&mut point.reduced_costs, -dual);
            row.iter().for_each(|(j, a)| sizes[j] += (a * dual).abs());
        }
        let unit = problem.cost.iter().fold(0.0, |max: f64, cost| max.max(cost.abs())).min(1.0);
        let (primal, dual_tolerance) = (self.options.feasibility, self.options.dual_feasibility * unit);
        let mut holds = true;
        let mut settle =
            |status: &mut BasisStatus, value: f64, (lower, upper): (f64, f64), dual: &mut f64, size: f64| {
                let (tolerance, is_at) =
                    (dual_tolerance + 1e-12 * size, |bound: f64| (value - bound).abs() <= primal + 1e-12 * value.abs());
                holds &= (*dual <= tolerance || is_at(lower)) && (*dual >= -tolerance || is_at(upper));
                *status = match *status {
                    BasisStatus::Basic => BasisStatus::Basic,
                    _ if lower == -INF && upper == INF => BasisStatus::Free,
                    _ if is_at(upper) && (*dual < 0.0 || !is_at(lower)) => BasisStatus::Upper,
                    _ => BasisStatus::Lower,
                };
                match *status {
                    BasisStatus::Basic => holds &= std::mem::take(dual).abs() <= tolerance,
                    BasisStatus::Lower => holds &= is_at(lower),
                    BasisStatus::Free => holds &= is_at(0.0),
                    BasisStatus::Upper => {}
                }
            };
        for j in 0..problem.columns() {
            settle(
                &mut point.basis.columns[j],
                point.x[j],
                (problem.lower[j], problem.upper[j]),
                &mut point.reduced_costs[j],
                sizes[j],
            );
        }
        for i in 0..problem.rows.len() {
            settle(
                &mut point.basis.rows[i],
                problem.activity(i, &point.x),
                (problem.row_lower[i], problem.row_upper[i]),
                &mut point.duals[i],
                0.0,
            );
        }
        let basics =
            point.basis.columns.iter().chain(&point.basis.rows).filter(|&&status| status == BasisStatus::Basic).count();
        holds && basics == problem.rows.len() && problem.admits(&point.x, self.options.tolerances().lp_feasibility)
    }
}

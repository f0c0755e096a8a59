//! The compact model, with a variable for each job and agent. Its LP gives the first duals, and
//! restricted to what the master uses it gives good solutions.

use secateur::{Expr, Model, Result, Row, Var};

use crate::common::Run;
use crate::options::Plan;
use crate::reader::Instance;

struct Compact {
    model: Model,
    job_rows: Vec<Row>,
    /// By agent, each of its jobs with its variable.
    choices: Vec<Vec<(usize, Var)>>,
}

impl Compact {
    fn new(instance: &Instance, is_open: impl Fn(usize, usize) -> bool) -> Result<Self> {
        let (mut model, mut cost, mut shares, mut choices) =
            (Model::new(), Expr::default(), vec![Expr::default(); instance.jobs], Vec::new());
        for (agent, data) in instance.agents.iter().enumerate() {
            let jobs = (0..instance.jobs).filter(|&job| is_open(agent, job));
            let own = jobs.map(|job| Ok((job, model.integer("", 0..)?))).collect::<Result<Vec<_>>>()?;
            for &(job, x) in &own {
                shares[job] += x;
                cost += data.costs[job] * x;
            }
            model.add_row(
                "",
                own.iter().map(|&(job, x)| data.weights[job] as f64 * x).sum::<Expr>().leq(data.capacity as f64),
            )?;
            choices.push(own);
        }
        let job_rows = shares.into_iter().map(|share| model.add_row("", share.equals(1))).collect::<Result<_>>()?;
        model.minimize(cost)?;
        Ok(Self { model, job_rows, choices })
    }
}

/// The jobs' duals in the LP, which are close to the master's. There are none if it is infeasible.
pub fn job_prices(instance: &Instance, run: &Run) -> Result<Vec<f64>> {
    let compact = Compact::new(instance, |_, _| true)?;
    let outcome = run.helper(&compact.model, &[("relax", &true)])?;
    Ok(compact.job_rows.iter().filter_map(|&row| outcome.dual(row)).collect())
}

/// Searches, within about `max_work`, the assignments that mix `plans` and cost less than `to_beat`.
/// Returns the best that it found, and its work.
pub fn recombine<'a>(
    instance: &Instance,
    plans: impl Iterator<Item = &'a Plan>,
    to_beat: Option<f64>,
    max_work: u64,
    run: &Run,
) -> Result<(Vec<Plan>, u64)> {
    let mut is_used = vec![vec![false; instance.jobs]; instance.agents.len()];
    plans.for_each(|plan| plan.jobs.iter().for_each(|&job| is_used[plan.agent][job] = true));
    let mut compact = Compact::new(instance, |agent, job| is_used[agent][job])?;
    to_beat.map(|cost| compact.model.add_row("better", compact.model.objective().leq(cost - 1.0))).transpose()?;
    let outcome = run.helper(&compact.model, &[("work_limit", &max_work), ("cuts.root_rounds", &10)])?;
    let plans = outcome.solution().into_iter().flat_map(|solution| {
        let jobs = |own: &Vec<(usize, Var)>| {
            own.iter().filter(|choice| solution[choice.1] > 0.5).map(|choice| choice.0).collect()
        };
        compact.choices.iter().enumerate().map(move |(agent, own)| Plan::new(agent, jobs(own), instance.jobs))
    });
    Ok((plans.collect(), outcome.statistics().work))
}

//! The master has a row for each job and each agent, and a column for each plan of an agent.

use secateur::plugin::{
    Brancher, BrancherContext, Duals, HeuristicContext, PerThread, PluginResult, Pricer, PricerContext, Pricing,
    PropagatorContext, Timing,
};
use secateur::pricing::SumBranching;
use secateur::{Column, ColumnSum, Decision, Expr, Model, Result, Row, Solution};

use crate::common::{Run, Solved};
use crate::compact;
use crate::knapsack::Knapsack;
use crate::options::{Options, Plan};
use crate::reader::Instance;

/// Each decision holds all that is decided so far, so only the last one needs reading.
impl Decision for Options {
    type Payload = Plan;

    fn allows(&self, plan: &Plan) -> bool {
        self.admit(plan)
    }
}

/// How much of a job goes to an agent.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Share {
    job: usize,
    agent: usize,
}

impl ColumnSum for Share {
    type Payload = Plan;

    fn coefficient(&self, plan: &Plan) -> f64 {
        f64::from(plan.agent == self.agent && plan.has(self.job))
    }
}

struct Master<'a> {
    instance: &'a Instance,
    job_rows: Vec<Row>,
    agent_rows: Vec<Row>,
    all_options: Options,
}

impl Master<'_> {
    fn column(&self, plan: Plan) -> Column {
        let cost = plan.jobs.iter().map(|&job| self.instance.agents[plan.agent].costs[job]).sum();
        let rows = plan.jobs.iter().map(|&job| self.job_rows[job]).chain([self.agent_rows[plan.agent]]);
        Column::integer(cost, rows.map(|row| (row, 1.0))).with_payload(plan)
    }

    fn profits(&self, agent: usize, duals: Duals) -> Result<Vec<f64>> {
        let (mut profits, factor) = (duals.rows(&self.job_rows)?, duals.cost_factor());
        profits.iter_mut().zip(&self.instance.agents[agent].costs).for_each(|(profit, cost)| *profit -= factor * cost);
        Ok(profits)
    }

    fn pricer(&self, agent: usize) -> impl Pricer + Clone {
        let mut knapsack = Knapsack::default();
        move |context: &mut PricerContext| {
            let (options, profits) =
                (context.decisions().last().unwrap_or(&self.all_options), self.profits(agent, context.duals())?);
            let plan = knapsack.best_plan(agent, &self.instance.agents[agent], options, &profits);
            context.charge(knapsack.work());
            Ok(Pricing::Best(plan.map(|plan| self.column(plan)).into_iter().collect()))
        }
    }

    fn fix_by_reduced_costs(&self, context: &mut PropagatorContext) -> PluginResult {
        let Some((duals, gap)) = context.duals_and_gap() else { return Ok(()) };
        let mut options = context.decisions().last().unwrap_or(&self.all_options).clone();
        let (mut knapsack, mut penalties, mut work) = (Knapsack::default(), Vec::new(), 0);
        for (agent, data) in self.instance.agents.iter().enumerate() {
            penalties.push(knapsack.penalties(agent, data, &options, &self.profits(agent, duals)?));
            work += 6 * knapsack.work();
        }
        context.charge(work);
        if options.close_beyond(&penalties, gap) {
            context.decide(options);
        }
        Ok(())
    }

    /// A sub-MIP over the choices that the LP or the incumbent make, for a small share of the work.
    fn recombine(&self, context: &mut HeuristicContext, model: &Model, run: &Run, spent: &mut u64) -> PluginResult {
        if context.timing() != Timing::BeforeBranching || 12 * *spent > context.work() {
            return Ok(());
        }
        let plans =
            context.incumbent().into_iter().chain([context.lp_solution()]).flat_map(|solution| solution.payloads());
        let (to_beat, max_work) = (context.incumbent().map(Solution::objective), context.work() / 10 + 20_000_000);
        let (plans, work) = compact::recombine(self.instance, plans.map(|entry| entry.0), to_beat, max_work, run)?;
        context.charge(work as usize);
        *spent += work;
        context.submit(
            &model.solution_with_columns(Vec::new(), plans.into_iter().map(|plan| (self.column(plan), 1.0)))?,
        )?;
        Ok(())
    }

    fn brancher(&self) -> impl Brancher {
        let mut shares = SumBranching::new(|plan: &Plan| {
            plan.jobs.iter().map(|&job| Share { job, agent: plan.agent }).collect::<Vec<_>>()
        });
        move |context: &mut BrancherContext| {
            let options = context.decisions().last().unwrap_or(&self.all_options).clone();
            Ok(shares.branch_with(context, |share, _| {
                [true, false].map(|is_given| options.with(share.agent, share.job, is_given))
            })?)
        }
    }
}

pub fn solve(instance: &Instance, run: &Run) -> Solved<Vec<usize>> {
    let mut model = Model::new();
    let mut rows = |kind: &str, count| {
        (0..count).map(|k| model.add_row(format!("{kind}_{k}"), Expr::default().equals(1))).collect::<Result<_>>()
    };
    let (job_rows, agent_rows) = (rows("job", instance.jobs)?, rows("agent", instance.agents.len())?);
    let master = Master { instance, job_rows, agent_rows, all_options: Options::all(instance) };

    let mut solver = run
        .solver(&model)
        .objective_step(1.0)
        .start_duals(master.job_rows.iter().copied().zip(compact::job_prices(instance, run)?));
    for (agent, &row) in master.agent_rows.iter().enumerate() {
        solver = solver.pricer(&format!("agent {agent}"), row, PerThread(master.pricer(agent)));
    }
    let mut spent = 0;
    let outcome = solver
        .heuristic("recombine", |context: &mut HeuristicContext| master.recombine(context, &model, run, &mut spent))
        .propagator("reduced_costs", |context: &mut PropagatorContext| master.fix_by_reduced_costs(context))
        .brancher("job_and_agent", master.brancher())
        .solve()?;
    let agents = outcome.solution().map(|solution| agents_by_job(solution, instance.jobs));
    Ok((outcome, agents))
}

fn agents_by_job(solution: &Solution, jobs: usize) -> Vec<usize> {
    let mut agents = vec![0; jobs];
    solution.payloads::<Plan>().for_each(|(plan, _)| plan.jobs.iter().for_each(|&job| agents[job] = plan.agent));
    agents
}

//! Solving by branch-cut-and-price: presolve, search, and presolve again for each restart.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::base::{INF, Result, Stop};
use crate::model::{Problem, Solution};
use crate::plugin::{Event, Plugins};
use crate::presolve::{Kind, Presolved, Request, presolve};
use crate::search::{Ending, Search, Tally};
use crate::state::{Incumbent, Inequality, Origin, Position, Pseudocosts, Scope, Setting, State, Witness};

use super::outcome::{Outcome, Statistics, Status};
use super::{Solver, defaults};

/// What one run hands to the next.
struct Handover {
    problem: Problem,
    origin: Origin,
    incumbent: Incumbent,
    position: Position,
    /// Each with whether it was in the LP.
    cuts: Vec<(Inequality, bool)>,
    pseudocosts: Option<Pseudocosts>,
    witness: Option<Witness>,
    /// Values of the model's variables, to be offered first.
    start: Option<Vec<f64>>,
    work: u64,
}

struct Runs<'s, 'a> {
    setting: Setting,
    plugins: &'s mut Plugins<'a>,
    tally: Tally,
    statistics: Statistics,
    presolve: ((u64, Duration), u64),
}

pub(super) fn solve(solver: Solver, stop: Stop) -> Result<Outcome> {
    let Solver { model, options, mut plugins, start, debug_solution, .. } = solver;
    defaults::add_built_in(&mut plugins, &options);
    let mut model = model.clone();
    if options.relax {
        model.problem.integer.fill(false);
    }
    let (has_pricers, has_lazy_constraints) = (!plugins.pricers.is_empty(), !plugins.lazy_constraints.is_empty());
    let setting = Setting { options, stop, has_pricers, has_lazy_constraints, ignores_objective: false };
    let origin = Origin { model: Arc::new(model), stages: Vec::new(), priced: Vec::new() };
    let mut first = Handover::new(origin.clone(), &setting);
    first.start = start.map(|start| start.values().to_vec());
    first.witness = debug_solution.filter(|_| !has_pricers).map(Solution::values).map(|x| Witness { x: x.to_vec(), objective: first.problem.objective(x), is_in_node: true });
    let mut runs = Runs { setting, plugins: &mut plugins, tally: Tally::default(), statistics: Statistics::default(), presolve: Default::default() };
    let (mut status, mut last) = runs.run(first)?;
    if status == Status::Unbounded {
        (status, last) = runs.look_for_any_solution(origin, last)?;
    }
    Ok(runs.outcome(status, last))
}

impl Handover {
    fn new(origin: Origin, setting: &Setting) -> Self {
        let mut incumbent = Incumbent::new(setting.options.gap);
        incumbent.lattice = (setting.options.integral_objective && !setting.options.relax).then_some((0.0, 1.0));
        let position = Position { global_bound: -INF, ..Position::default() };
        Self { problem: origin.model.problem.clone(), origin, incumbent, position, cuts: Vec::new(), pseudocosts: None, witness: None, start: None, work: 0 }
    }

    /// What is left of a run. The problem takes the global bounds.
    fn of(state: State, bound: f64) -> Self {
        let witness = state.live_witness().cloned();
        let in_lp = state.lp.cuts.iter().map(|active| (&active.cut, true));
        let cuts = in_lp.chain(state.pool.cuts().map(|cut| (cut, false))).filter(|(cut, _)| cut.scope.is_global());
        let (cuts, work) = (cuts.map(|(cut, in_lp)| (cut.row.clone(), in_lp)).collect(), state.work());
        let State { structure, domain, origin, incumbent, position, pseudocosts, .. } = state;
        let problem = Problem { lower: domain.global.lower, upper: domain.global.upper, ..Problem::clone(&structure.problem) };
        let position = Position { global_bound: bound, scope: Scope::GLOBAL, ..position };
        Self { problem, origin, incumbent, position, cuts, pseudocosts: Some(pseudocosts), witness, start: None, work }
    }

    fn into_state(mut self, presolved: Presolved, setting: &Setting) -> State {
        let (stage, offset) = (presolved.postsolve, self.work + presolved.work);
        let translate = |(row, in_lp): (Inequality, bool)| {
            let (terms, constant) = stage.forward(&row.line().iter().collect::<Vec<_>>())?;
            (terms.len() <= 2 * row.index.len()).then(|| (terms, row.rhs - constant, in_lp))
        };
        let cuts: Vec<_> = self.cuts.into_iter().filter_map(translate).collect();
        let pseudocosts = self.pseudocosts.map(|pseudocosts| pseudocosts.restricted(&stage.columns));
        let witness = presolved.witness.map(|x| Witness { objective: presolved.problem.objective(&x), x, is_in_node: true });
        self.origin.stages.push(stage);
        let mut state = State::new(setting.clone(), self.origin, presolved.problem, self.incumbent);
        (state.position, state.witness) = (self.position, witness);
        state.other_work += offset;
        state.pseudocosts = pseudocosts.unwrap_or(state.pseudocosts);
        state.adopt_cuts(cuts);
        if self.start.is_some_and(|values| !state.offer_original(values)) {
            log::warn!("the start solution is not feasible, and is ignored");
        }
        state
    }
}

impl Runs<'_, '_> {
    /// `Unbounded` here only means that the relaxation is.
    fn run(&mut self, mut handover: Handover) -> Result<(Status, Handover)> {
        loop {
            let Some(presolved) = self.presolve(&handover)? else {
                handover.position.global_bound = handover.incumbent.objective;
                return Ok((self.final_status(&handover), handover));
            };
            let mut search = Search::new(handover.into_state(presolved, &self.setting), self.plugins, &mut self.tally);
            let ending = search.run()?;
            if ending == Ending::Restart {
                search.notify(Event::Restart)?;
            }
            let (bound, state) = (search.bound(), search.state);
            self.tally.earlier_iterations += state.lp.engine.counters.iterations();
            handover = Handover::of(state, bound);
            let status = match ending {
                Ending::Restart => {
                    handover.position.restarts += 1;
                    continue;
                }
                Ending::Exhausted => self.final_status(&handover),
                Ending::Unbounded => Status::Unbounded,
                Ending::Stopped(reason) => reason.into(),
                Ending::NodeLimit => Status::NodeLimit,
                Ending::WorkLimit => Status::WorkLimit,
                Ending::MemoryLimit => Status::MemoryLimit,
            };
            return Ok((status, handover));
        }
    }

    /// Lazy constraints rule out dual reductions, and a pricer all of them.
    fn presolve(&mut self, handover: &Handover) -> Result<Option<Presolved>> {
        let (options, witness) = (&self.setting.options, handover.witness.as_ref().map(|witness| &witness.x[..]));
        if !options.presolve || self.setting.has_pricers {
            return Ok(Some(Presolved::unchanged(&handover.problem, witness)));
        }
        let allowed = Kind { dual: !self.setting.has_lazy_constraints, lossy: !self.plugins.use_original_variables() };
        let start = Instant::now();
        let presolved = presolve(&handover.problem, Request { allowed, tolerance: options.tolerances().lp_feasibility, stop: &self.setting.stop, witness })?;
        let ((calls, time), found) = self.presolve;
        self.presolve = ((calls + 1, time + start.elapsed()), found + presolved.as_ref().map_or(0, Presolved::reductions));
        self.statistics.presolved_size = self.statistics.presolved_size.or(presolved.as_ref().map(Presolved::size));
        Ok(presolved)
    }

    /// For a search that has no node left.
    fn final_status(&self, last: &Handover) -> Status {
        let is_open = |bound: f64| bound < INF && !last.incumbent.is_within_gap(bound);
        match () {
            _ if is_open(self.tally.dropped.numerical) => Status::NumericalTrouble,
            _ if is_open(self.tally.dropped.stalled) => Status::Stalled,
            _ if last.incumbent.solution.is_some() => Status::Optimal,
            _ => Status::Infeasible,
        }
    }

    /// With an unbounded relaxation and rational data, the model is unbounded if it has any solution.
    fn look_for_any_solution(&mut self, origin: Origin, before: Handover) -> Result<(Status, Handover)> {
        let (mut status, mut last) = (Status::Optimal, before);
        if last.incumbent.solution.is_none() {
            self.setting.ignores_objective = true;
            let mut handover = Handover::new(origin, &self.setting);
            handover.problem.cost.fill(0.0);
            (handover.problem.offset, handover.work) = (0.0, last.work);
            (handover.position.nodes, handover.position.restarts) = (last.position.nodes, last.position.restarts + 1);
            (status, last) = self.run(handover)?;
        }
        (last.incumbent.solution, last.position.global_bound, self.tally.root_bound) = (None, -INF, None);
        Ok((if status == Status::Optimal { Status::Unbounded } else { status }, last))
    }

    fn outcome(self, status: Status, last: Handover) -> Outcome {
        let (tally, sign) = (self.tally, last.origin.model.sense.sign());
        let in_own_sense = |value: f64| value.is_finite().then_some(sign * value + 0.0);
        let mut statistics = Statistics {
            work: last.work,
            nodes: last.position.nodes,
            iterations: tally.earlier_iterations,
            pivots_per_node: (tally.first_solves.0 > 0).then(|| tally.first_solves.1 as f64 / tally.first_solves.0 as f64),
            root_bound: tally.root_bound.and_then(in_own_sense),
            cuts_added: tally.cuts_added,
            columns_priced: last.origin.priced.len() as u64,
            restarts: last.position.restarts.into(),
            most_open_nodes: tally.most_open_nodes as u64,
            ..self.statistics
        };
        statistics.add_core("presolve", self.presolve.0, self.presolve.1);
        statistics.add_core("node LPs", tally.lp, 0);
        statistics.add_core("node propagation", tally.propagation, 0);
        statistics.components.extend(self.plugins.components());
        let (solution, bound) = (last.incumbent.solution, in_own_sense(last.position.global_bound));
        let used = last.origin.priced.into_iter().zip(last.incumbent.priced_values).filter(|&(_, value)| value != 0.0 && solution.is_some());
        Outcome { priced: used.collect(), solution, bound, ..Outcome::new(status, statistics) }
    }
}

//! The entry point: a [`Solver`] gathers a model, options and plug-ins, and returns an [`Outcome`].

mod components;
mod defaults;
mod handover;
mod linear;
mod mixed;
mod outcome;
mod report;
mod start;
mod sub_mip;

use std::time::Instant;

use crate::base::{Cancel, Error, Options, Result, Stop};
use crate::model::{Column, Model, Row, Solution, Var, check_coefficient};
use crate::plugin::{
    Brancher, ColumnCount, CutSelector, Heuristic, LazyConstraints, NodeSelector, Observer, Plugins, Pricer, Pricers,
    Propagator, Separator,
};
use crate::state::Setting;

pub(crate) use linear::{make_feasible, solve as solve_linear};
pub use outcome::{Outcome, StartFate, Statistics, Status};
pub(crate) use sub_mip::solve_nested;

/// One solve of a model, with its options and plug-ins.
///
/// Plug-ins of one kind are called in the order in which they were added, before the built-in
/// ones. Their names appear in the statistics and in errors. They may borrow the caller's data.
///
/// ```
/// use secateur::plugin::LazyContext;
/// use secateur::{Model, Solver};
///
/// let mut model = Model::new();
/// let (x, y) = (model.integer("x", 0..=5)?, model.integer("y", 0..=5)?);
/// model.maximize(2 * x + y)?;
/// let outcome = Solver::new(&model)
///     .lazy_constraints("budget", |context: &mut LazyContext| {
///         let candidate = context.candidate();
///         if candidate[x] + candidate[y] > 7.0 {
///             context.add((x + y).leq(7))?;
///         }
///         Ok(())
///     })
///     .solve()?;
/// assert_eq!(outcome.objective(), Some(12.0));
/// # Ok::<(), secateur::Error>(())
/// ```
#[must_use = "a solver does nothing until solve() is called"]
pub struct Solver<'a> {
    pub(crate) model: &'a Model,
    pub(crate) options: Options,
    pub(crate) plugins: Plugins<'a>,
    pub(crate) cancel: Cancel,
    pub(crate) start: Option<&'a Solution>,
    partial_start: Option<Vec<(Var, f64)>>,
    pub(crate) priorities: Vec<(Var, i32)>,
    pub(crate) debug_solution: Option<&'a Solution>,
    columns: Vec<Column>,
    pub(crate) duals: Vec<(Row, f64)>,
    pub(crate) objective_step: Option<f64>,
    began: Option<Instant>,
}

/// When a solve began, and the seconds that had passed before the solver was called.
pub(crate) struct Clock {
    pub began: Instant,
    reading: f64,
}

impl Clock {
    pub fn stamp(&self, mut outcome: Outcome) -> Outcome {
        (outcome.statistics.read_seconds, outcome.statistics.seconds) =
            (self.reading, self.began.elapsed().as_secs_f64());
        outcome
    }
}

macro_rules! adders {
    ($($(#[$doc:meta])* $method:ident: $trait:ident => $registry:ident;)+) => {$(
        $(#[$doc])*
        pub fn $method(mut self, name: &str, plugin: impl $trait + 'a) -> Self {
            self.plugins.$registry.add(name, Box::new(plugin));
            self
        }
    )+};
}

impl<'a> Solver<'a> {
    /// A solver with the default options and the built-in plug-ins.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            options: Options::default(),
            plugins: Plugins::default(),
            cancel: Cancel::new(),
            start: None,
            partial_start: None,
            priorities: Vec::new(),
            debug_solution: None,
            columns: Vec::new(),
            duals: Vec::new(),
            objective_step: None,
            began: None,
        }
    }

    /// Replaces the options.
    pub fn options(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// Lets `cancel` interrupt the solve.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Counts the time limit and the reported time from an earlier moment, such as before the model was read.
    pub fn began(self, began: Instant) -> Self {
        Self { began: Some(began), ..self }
    }

    /// Starts from a solution. One that is not feasible is repaired if possible, unless it has priced
    /// columns, and [`Statistics::start`] says what became of it.
    pub fn start(self, solution: &'a Solution) -> Self {
        Self { start: Some(solution), ..self }
    }

    /// Starts from values for some of the variables, and looks for the rest.
    pub fn partial_start(mut self, values: impl IntoIterator<Item = (Var, f64)>) -> Self {
        self.partial_start.get_or_insert_default().extend(values);
        self
    }

    /// Has the built-in branchers prefer a variable to those of a lower priority. The default is 0.
    pub fn priority(mut self, var: Var, priority: i32) -> Self {
        self.priorities.push((var, priority));
        self
    }

    /// Checks every cut, bound change and reduction against a feasible solution, best an optimal
    /// one. The first that wrongly removes it ends the solve with an error that names its source.
    pub fn debug_solution(self, solution: &'a Solution) -> Self {
        Self { debug_solution: Some(solution), ..self }
    }

    /// Adds an exact pricer. Together, the exact pricers must know every column. All of them are called
    /// in each round in which no heuristic pricer has a column.
    pub fn pricer(mut self, name: &str, count: impl Into<ColumnCount>, pricer: impl Pricer + 'a) -> Self {
        self.plugins.pricers.add_exact(name, count.into(), Box::new(pricer));
        self
    }

    /// Adds a cheap pricer that proves nothing. These are called in the order in which they were
    /// added, until one has a column.
    pub fn heuristic_pricer(mut self, name: &str, pricer: impl Pricer + 'a) -> Self {
        self.plugins.pricers.heuristic.add(name, Box::new(pricer));
        self
    }

    /// Gives a model with a pricer some columns to start with. It needs none, and gets those of a
    /// [`start`](Self::start) anyway.
    pub fn columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.columns.extend(columns);
        self
    }

    /// Guesses the master's optimal duals; rows that are left out get 0. The exact pricers are shown
    /// them first, which gives a bound, and smoothing starts from there. A bad guess costs one round.
    pub fn start_duals(mut self, duals: impl IntoIterator<Item = (Row, f64)>) -> Self {
        self.duals.extend(duals);
        self
    }

    /// Promises that every solution's objective value is a whole multiple of `step`, so that bounds
    /// round up. Only a model with a pricer needs it: in any other the solver sees it from the costs.
    pub fn objective_step(self, step: f64) -> Self {
        Self { objective_step: Some(step), ..self }
    }

    adders! {
        /// Adds a separator.
        separator: Separator => separators;
        /// Replaces the built-in cut selector. If several are added, the first one counts.
        cut_selector: CutSelector => cut_selectors;
        /// Adds lazy constraints.
        lazy_constraints: LazyConstraints => lazy_constraints;
        /// Adds a brancher.
        brancher: Brancher => branchers;
        /// Replaces the built-in node selector. If several are added, the first one counts.
        node_selector: NodeSelector => node_selectors;
        /// Adds a heuristic.
        heuristic: Heuristic => heuristics;
        /// Adds a propagator.
        propagator: Propagator => propagators;
        /// Adds an observer.
        observer: Observer => observers;
    }

    /// Solves. Reaching a limit is an [`Outcome`], and only bad input or a failing plug-in an error.
    pub fn solve(self) -> Result<Outcome> {
        let (clock, stop) = self.start_clock();
        self.check_input()?;
        let is_linear = self.options.relax || !self.model.problem.has_integers();
        let outcome = if is_linear && self.plugins.pricers.is_empty() && self.plugins.lazy_constraints.is_empty() {
            linear::solve(self.model, &self.options, &stop, self.debug_solution.map(Solution::values))?
        } else {
            self.search(stop)?
        };
        Ok(clock.stamp(outcome))
    }

    pub(crate) fn start_clock(&self) -> (Clock, Stop) {
        let reading = self.began.map_or(0.0, |began| began.elapsed().as_secs_f64());
        let stop = Stop::after((self.options.time_limit - reading).max(0.0), self.cancel.clone());
        (Clock { began: self.began.unwrap_or_else(Instant::now), reading }, stop)
    }

    pub(crate) fn setting(&self, stop: Stop) -> Setting {
        let mut priorities = vec![0; if self.priorities.is_empty() { 0 } else { self.model.num_vars() }];
        self.priorities.iter().for_each(|&(var, priority)| priorities[var.index()] = priority);
        Setting {
            objective_step: self.objective_step.filter(|_| !self.options.relax),
            options: self.options.clone(),
            stop,
            has_pricers: !self.plugins.pricers.is_empty(),
            has_lazy_constraints: !self.plugins.lazy_constraints.is_empty(),
            ignores_objective: false,
            priorities,
            nesting: 0,
            solve_sub_mip: sub_mip::solve,
        }
    }

    pub(crate) fn prepare_start(&self, model: &Model, setting: &Setting) -> Result<Option<start::Prepared>> {
        match self.start.filter(|start| !start.columns().is_empty()) {
            Some(start) => start::take_or_leave(model, start, setting).map(Some),
            None => self.given_start()?.map(|given| start::prepare(&model.problem, &given, setting)).transpose(),
        }
    }

    fn search(self, stop: Stop) -> Result<Outcome> {
        let (setting, mut model) = (self.setting(stop), self.model.clone());
        if self.options.relax {
            model.problem.integer.fill(false);
        }
        let (prepared, used) = (self.prepare_start(&model, &setting)?, self.start.map_or(&[][..], Solution::columns));
        let (fate, work) = prepared.as_ref().map_or((None, 0), |prepared| (Some(prepared.fate), prepared.work));
        let job = mixed::Job {
            ceiling: f64::INFINITY,
            start: prepared.and_then(|prepared| Some((prepared.values?, used.to_vec()))),
            witness: self.debug_solution.map(|solution| (solution.values().to_vec(), solution.columns().to_vec())),
            columns: used.iter().map(|entry| entry.0.clone()).chain(self.columns).collect(),
            duals: self.duals,
        };
        let mut outcome = mixed::solve(model, setting.clone(), self.plugins, job)?;
        (outcome.statistics.start, outcome.statistics.work) = (fate, outcome.statistics.work + work);
        if !setting.has_pricers && !setting.has_lazy_constraints {
            linear::polish(self.model, &setting, &mut outcome)?;
        }
        Ok(outcome)
    }

    /// The start, by variable.
    fn given_start(&self) -> Result<Option<Vec<Option<f64>>>> {
        let whole = self.start.map(|start| self.model.own_solution(start)).transpose()?;
        let mut values = whole
            .map_or_else(|| vec![None; self.model.num_vars()], |values| values.iter().copied().map(Some).collect());
        for &(var, value) in self.partial_start.iter().flatten() {
            let name = self.model.var_name(var)?;
            check_coefficient(value, || format!("the start value of \"{name}\""))?;
            values[var.index()] = Some(value);
        }
        Ok((whole.is_some() || self.partial_start.is_some()).then_some(values))
    }

    pub(crate) fn check_input(&self) -> Result<()> {
        self.priorities.iter().try_for_each(|&(var, _)| self.model.own_var(var).map(drop))?;
        self.plugins.pricers.check_counts(self.model)?;
        for &(row, dual) in &self.duals {
            let name = self.model.row_name(row)?;
            check_coefficient(dual, || format!("the start dual of \"{name}\""))?;
        }
        let given = self.start.into_iter().chain(self.debug_solution).flat_map(Solution::columns);
        for column in given.map(|entry| &entry.0).chain(&self.columns) {
            if self.plugins.pricers.is_empty() {
                return Err(Error::invalid("priced columns were given, but no pricer"));
            }
            self.plugins.pricers.check(self.model, column)?;
        }
        if let Some(step) = self.objective_step.filter(|step| !(step.is_finite() && *step > 0.0)) {
            return Err(Error::invalid(format!("the objective step must be a positive number, not {step}")));
        }
        let Some(solution) = self.debug_solution else { return Ok(()) };
        let check = self.model.check(solution, &self.options.tolerances())?;
        if check.feasible
            || self.options.relax
                && self.model.problem.admits_with(solution.values(), solution.columns(), self.options.feasibility)
        {
            return Ok(());
        }
        let worst = [check.bound, check.row, check.integrality]
            .into_iter()
            .flatten()
            .max_by(|a, b| a.amount.total_cmp(&b.amount));
        let (name, amount) = worst.map_or_else(Default::default, |worst| (worst.name, worst.amount));
        Err(Error::invalid(format!("the debug solution is not feasible: \"{name}\" is off by {amount:.3e}")))
    }
}

impl Model {
    /// Solves with the default options. [`Solver`] takes others, and plug-ins.
    pub fn solve(&self) -> Result<Outcome> {
        Solver::new(self).solve()
    }
}

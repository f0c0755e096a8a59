//! The entry point: a [`Solver`] gathers a model, options and plug-ins, and returns an [`Outcome`].

mod components;
mod defaults;
mod handover;
mod linear;
mod mixed;
mod outcome;
mod start;
mod sub_mip;

use std::time::Instant;

use crate::base::{Cancel, Error, Options, Result, Stop};
use crate::model::{Model, Solution, Var, check_coefficient};
use crate::plugin::{
    Brancher, CutSelector, Heuristic, LazyConstraints, NodeSelector, Observer, Plugins, Pricer, Propagator, Separator,
};
use crate::state::Setting;

pub use outcome::{Outcome, StartFate, Statistics, Status};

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
    model: &'a Model,
    options: Options,
    plugins: Plugins<'a>,
    cancel: Cancel,
    start: Option<&'a Solution>,
    partial_start: Option<Vec<(Var, f64)>>,
    priorities: Vec<(Var, i32)>,
    debug_solution: Option<&'a Solution>,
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

    /// Starts from a solution. One that is not feasible is repaired if possible, and
    /// [`Statistics::start`] says what became of it.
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

    adders! {
        /// Adds a separator.
        separator: Separator => separators;
        /// Replaces the built-in cut selector. If several are added, the first one counts.
        cut_selector: CutSelector => cut_selectors;
        /// Adds lazy constraints.
        lazy_constraints: LazyConstraints => lazy_constraints;
        /// Adds a pricer.
        pricer: Pricer => pricers;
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
        let (began, stop) = (Instant::now(), Stop::after(self.options.time_limit, self.cancel.clone()));
        self.check_input()?;
        let is_linear = self.options.relax || !self.model.problem.has_integers();
        let mut outcome = if is_linear && self.plugins.pricers.is_empty() && self.plugins.lazy_constraints.is_empty() {
            linear::solve(self.model, &self.options, &stop, self.debug_solution.map(Solution::values))?
        } else {
            self.search(stop)?
        };
        outcome.statistics.seconds = began.elapsed().as_secs_f64();
        Ok(outcome)
    }

    fn search(self, stop: Stop) -> Result<Outcome> {
        let (given, mut model) = (self.given_start()?, self.model.clone());
        if self.options.relax {
            model.problem.integer.fill(false);
        }
        let mut priorities = vec![0; if self.priorities.is_empty() { 0 } else { model.num_vars() }];
        self.priorities.iter().for_each(|&(var, priority)| priorities[var.index()] = priority);
        let (has_pricers, has_lazy_constraints) =
            (!self.plugins.pricers.is_empty(), !self.plugins.lazy_constraints.is_empty());
        let setting = Setting {
            options: self.options,
            stop,
            has_pricers,
            has_lazy_constraints,
            ignores_objective: false,
            priorities,
            nesting: 0,
            solve_sub_mip: sub_mip::solve,
        };
        let prepared = given.map(|given| start::prepare(&model.problem, &given, &setting)).transpose()?;
        let (fate, work) = prepared.as_ref().map_or((None, 0), |prepared| (Some(prepared.fate), prepared.work));
        let witness = self.debug_solution.map(|solution| solution.values().to_vec());
        let job = mixed::Job { ceiling: f64::INFINITY, start: prepared.and_then(|prepared| prepared.values), witness };
        let mut outcome = mixed::solve(model, setting.clone(), self.plugins, job)?;
        (outcome.statistics.start, outcome.statistics.work) = (fate, outcome.statistics.work + work);
        if !has_pricers && !has_lazy_constraints {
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

    fn check_input(&self) -> Result<()> {
        self.priorities.iter().try_for_each(|&(var, _)| self.model.own_var(var).map(drop))?;
        if !self.plugins.pricers.is_empty() && !self.plugins.separators.is_empty() {
            return Err(Error::invalid(
                "separators cannot be combined with a pricer: their cuts would miss the priced columns",
            ));
        }
        let Some(solution) = self.debug_solution else { return Ok(()) };
        let check = self.model.check(solution, &self.options.tolerances())?;
        if check.feasible
            || self.options.relax && self.model.problem.admits(solution.values(), self.options.feasibility)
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

//! The plug-ins of one solve, by name, each with its tally.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use indexmap::IndexMap;

use crate::base::{Error, Result};

use super::pricers::PricerRegistry;
use super::{
    Brancher, CutSelector, Heuristic, LazyConstraints, NodeSelector, Observer, PluginResult, Propagator, Separator,
    Tracer,
};

/// What one plug-in, or one part of the solver, has done.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// Such as `"separator"` or `"heuristic"`; `"core"` for what is not a plug-in. A `"reduction"`,
    /// a `"rounding"` and `"learning"` have only a count: their time is part of another's.
    pub kind: &'static str,
    /// Its name.
    pub name: String,
    /// How often it ran.
    pub calls: u64,
    /// What it found: cuts, columns, solutions, bounds or reductions, by its kind.
    pub found: u64,
    /// The time spent in it, with the LPs that it solved, but without column generation that it asked for.
    pub seconds: f64,
}

pub(crate) struct Entry<P: ?Sized> {
    pub plugin: Box<P>,
    pub found: u64,
    calls: u64,
    time: Duration,
}

impl<P: ?Sized> Entry<P> {
    /// Takes back time that is counted elsewhere.
    pub fn discount(&mut self, time: Duration) {
        self.time = self.time.saturating_sub(time);
    }
}

/// Plug-ins of one kind, in the order in which they are called.
pub(crate) struct Registry<P: ?Sized> {
    kind: &'static str,
    entries: IndexMap<String, Entry<P>>,
}

impl<P: ?Sized> Registry<P> {
    pub fn new(kind: &'static str) -> Self {
        Self { kind, entries: IndexMap::new() }
    }

    /// A name that is taken gets a number.
    pub fn add(&mut self, name: &str, plugin: Box<P>) {
        let numbered = (2..).map(|number| format!("{name} {number}"));
        let name = std::iter::once(name.to_owned())
            .chain(numbered)
            .find(|name| !self.entries.contains_key(name))
            .unwrap_or_default();
        self.entries.insert(name, Entry { plugin, found: 0, calls: 0, time: Duration::ZERO });
    }

    /// Moves the plug-ins out.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.kind))
    }

    /// Keeps the first `len` plug-ins, with their tallies at zero.
    fn rewind(&mut self, len: usize) {
        self.entries.truncate(len);
        self.entries.values_mut().for_each(|entry| (entry.found, entry.calls, entry.time) = (0, 0, Duration::ZERO));
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn entry(&mut self, k: usize) -> &mut Entry<P> {
        &mut self.entries[k]
    }

    pub fn calls(&self, k: usize) -> u64 {
        self.entries[k].calls
    }

    pub fn time(&self) -> Duration {
        self.entries.values().map(|entry| entry.time).sum()
    }

    pub fn any(&self, test: impl Fn(&P) -> bool) -> bool {
        self.entries.values().any(|entry| test(&entry.plugin))
    }

    fn name(&self, k: usize) -> &str {
        self.entries.get_index(k).map_or("", |(name, _)| name)
    }

    /// How the debug solution's error speaks of a plug-in.
    pub fn culprit(&self, k: usize) -> impl std::fmt::Display {
        std::fmt::from_fn(move |f| write!(f, "the {} \"{}\"", self.kind, self.name(k)))
    }

    pub fn blame(&self, k: usize, source: impl Into<crate::PluginError>) -> Error {
        Error::plugin(self.name(k), source)
    }

    /// Runs and times one plug-in.
    pub fn call<T>(&mut self, k: usize, run: impl FnOnce(&mut P) -> PluginResult<T>) -> Result<T> {
        let (entry, start) = (&mut self.entries[k], Instant::now());
        let result = catch_unwind(AssertUnwindSafe(|| run(&mut entry.plugin)));
        entry.calls += 1;
        entry.time += start.elapsed();
        // A pricer's fault in another plug-in's dive stays the pricer's.
        result.map_err(|payload| Error::from_panic(self.name(k), payload))?.map_err(|source| {
            match source.downcast::<Error>() {
                Ok(error) if matches!(*error, Error::Plugin { .. } | Error::DebugSolution(_)) => *error,
                Ok(error) => self.blame(k, *error),
                Err(source) => self.blame(k, source),
            }
        })
    }

    pub fn components(&self) -> impl Iterator<Item = Component> {
        self.entries.iter().map(|(name, entry)| Component {
            kind: self.kind,
            name: name.clone(),
            calls: entry.calls,
            found: entry.found,
            seconds: entry.time.as_secs_f64(),
        })
    }
}

/// Of the two kinds of selector, the first entry is the one in force.
pub(crate) struct Plugins<'a> {
    pub separators: Registry<dyn Separator + 'a>,
    pub cut_selectors: Registry<dyn CutSelector + 'a>,
    pub lazy_constraints: Registry<dyn LazyConstraints + 'a>,
    pub pricers: PricerRegistry<'a>,
    pub branchers: Registry<dyn Brancher + 'a>,
    pub node_selectors: Registry<dyn NodeSelector + 'a>,
    pub heuristics: Registry<dyn Heuristic + 'a>,
    pub propagators: Registry<dyn Propagator + 'a>,
    pub observers: Registry<dyn Observer + 'a>,
    pub tracer: Option<Box<dyn Tracer>>,
}

impl Default for Plugins<'_> {
    fn default() -> Self {
        Self {
            separators: Registry::new("separator"),
            cut_selectors: Registry::new("cut selector"),
            lazy_constraints: Registry::new("lazy constraints"),
            pricers: PricerRegistry::new(),
            branchers: Registry::new("brancher"),
            node_selectors: Registry::new("node selector"),
            heuristics: Registry::new("heuristic"),
            propagators: Registry::new("propagator"),
            observers: Registry::new("observer"),
            tracer: None,
        }
    }
}

impl Plugins<'_> {
    /// Runs one solve, and then drops the tracer and the plug-ins that it added, so that another can follow.
    pub fn lend<T>(&mut self, solve: impl FnOnce(&mut Self) -> T) -> T {
        macro_rules! around {
            ($($registry:ident),+) => {{
                $(let $registry = self.$registry.len();)+
                let result = solve(self);
                $(self.$registry.rewind($registry);)+
                self.tracer = None;
                result
            }};
        }
        around!(
            separators,
            cut_selectors,
            lazy_constraints,
            branchers,
            node_selectors,
            heuristics,
            propagators,
            observers
        )
    }

    /// Whether any of them writes rows or bounds in the model's own variables.
    pub fn use_original_variables(&self) -> bool {
        !self.lazy_constraints.is_empty()
            || self.separators.any(|plugin| plugin.uses_original_variables())
            || self.branchers.any(|plugin| plugin.uses_original_variables())
            || self.propagators.any(|plugin| plugin.uses_original_variables())
    }

    /// Whether there are any besides observers and node selectors.
    pub fn steer_the_search(&self) -> bool {
        let counts = [
            self.separators.len(),
            self.cut_selectors.len(),
            self.lazy_constraints.len(),
            self.branchers.len(),
            self.heuristics.len(),
            self.propagators.len(),
        ];
        counts != [0; 6] || !self.pricers.is_empty()
    }

    /// Those that ran.
    pub fn components(&self) -> impl Iterator<Item = Component> {
        (self.separators.components().chain(self.cut_selectors.components()))
            .chain(self.lazy_constraints.components().chain(self.pricers.heuristic.components()))
            .chain(self.pricers.exact.components())
            .chain(self.branchers.components().chain(self.node_selectors.components()))
            .chain(self.heuristics.components().chain(self.propagators.components()))
            .chain(self.observers.components())
            .filter(|component| component.calls > 0)
    }
}

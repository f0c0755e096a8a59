//! A binary for each edge that a better tour could use, and two edges at each city.

use std::collections::BTreeMap;

use secateur::plugin::{HeuristicContext, LazyContext, PluginResult, SeparatorContext, Timing};
use secateur::{Constraint, Expr, Model, Result, Solution, Var};

use crate::common::{Random, Run, Solved};
use crate::lin_kernighan::{greedy_tour, improve};
use crate::reader::{Instance, legs};
use crate::sparsify::{Sparsified, sparsify};
use crate::support::{Crossings, Support};
use crate::{blossoms, subtours};

/// The built-in heuristics know nothing of subtours, so Lin–Kernighan takes their place.
pub const SETTINGS: &[(&str, &str)] =
    &[("heuristics.effort", "0"), ("cuts.node_rounds", "5"), ("cuts.max_parallelism", "0.95")];

struct Edges<'a> {
    instance: &'a Instance,
    model: Model,
    /// For each city, its edges by their other end.
    at: Vec<BTreeMap<usize, Var>>,
}

impl<'a> Edges<'a> {
    fn new(instance: &'a Instance, pairs: impl Iterator<Item = (usize, usize)>) -> Result<Self> {
        let (mut model, mut at, mut length) = (Model::new(), vec![BTreeMap::new(); instance.len()], Expr::default());
        // Two cities use their one edge twice, and one city its loop.
        let most = if instance.len() < 3 { 2 } else { 1 };
        for (first, second) in pairs {
            if !at[first].contains_key(&second) {
                let edge = model.integer(format!("edge_{first}_{second}"), 0..=most)?;
                at[first].insert(second, edge);
                at[second].insert(first, edge);
                length += instance.distance(first, second) as f64 * edge;
            }
        }
        model.minimize(length)?;
        for (city, edges) in at.iter().enumerate() {
            model.add_row(format!("city_{city}"), edges.values().copied().sum::<Expr>().equals(2))?;
        }
        Ok(Self { instance, model, at })
    }

    fn support(&self, solution: &Solution) -> Support {
        let edges =
            self.at.iter().enumerate().flat_map(|(city, edges)| {
                edges.range(..city).map(move |(&other, &edge)| ((city, other), solution[edge]))
            });
        Support::new(self.at.len(), edges)
    }

    /// Each border is written with its own edges, or with those on one side of it, whichever are fewest.
    fn constraint(&self, crossings: &Crossings) -> Constraint {
        let border = |set: &Vec<usize>| {
            let side = if 2 * set.len() <= self.at.len() {
                set.clone()
            } else {
                (0..self.at.len()).filter(|city| set.binary_search(city).is_err()).collect()
            };
            let edges =
                side.iter().flat_map(|&city| self.at[city].iter().map(move |(&other, &edge)| (city, other, edge)));
            let (inner, outer): (Vec<_>, Vec<_>) = edges.partition(|edge| side.binary_search(&edge.1).is_ok());
            let sum = |edges: Vec<(usize, usize, Var)>| edges.into_iter().map(|edge| edge.2).sum::<Expr>();
            if inner.len() < 2 * outer.len() { 2.0 * side.len() as f64 - sum(inner) } else { sum(outer) }
        };
        crossings.sets.iter().map(border).sum::<Expr>().geq(crossings.least as f64)
    }

    /// `None` if the tour has an edge that was fixed out.
    fn solution(&self, tour: &[usize]) -> Result<Option<Solution>> {
        let mut values = vec![0.0; self.model.num_vars()];
        let is_whole =
            legs(tour).all(|(from, to)| self.at[from].get(&to).map(|edge| values[edge.index()] += 1.0).is_some());
        is_whole.then(|| self.model.solution(values)).transpose()
    }

    fn tour(&self, solution: &Solution) -> Vec<usize> {
        self.support(solution).components(|_| true).concat()
    }

    /// Lin–Kernighan from a tour that follows the LP's solution, at ever rarer nodes.
    fn follow_lp(
        &self,
        context: &mut HeuristicContext,
        neighbours: &[Vec<usize>],
        random: &mut Random,
    ) -> PluginResult {
        if context.timing() != Timing::BeforeBranching || context.nodes().isqrt().pow(2) != context.nodes() {
            return Ok(());
        }
        let (support, cities) = (self.support(context.lp_solution()), self.at.len());
        let rank = |from: usize, to: usize| {
            self.instance.distance(from, to) as f64 - 1e10 * support.edges[from].get(&to).unwrap_or(&0.0)
        };
        let start = greedy_tour(cities, random.below(cities), rank);
        let tour = improve(self.instance, neighbours, start, cities, random, &|| context.should_stop());
        context.charge(50_000 * cities);
        self.solution(&tour)?.map(|solution| context.submit(&solution)).transpose()?;
        Ok(())
    }
}

pub fn solve(instance: &Instance, run: &Run) -> Solved<Vec<usize>> {
    let Sparsified { pairs, tour, neighbours } = sparsify(instance, run);
    solve_from(instance, pairs.into_iter(), &tour, &neighbours, run)
}

/// Finds the best tour among a start and those that keep to `pairs`.
pub fn solve_from(
    instance: &Instance,
    pairs: impl Iterator<Item = (usize, usize)>,
    start: &[usize],
    neighbours: &[Vec<usize>],
    run: &Run,
) -> Solved<Vec<usize>> {
    let edges = &Edges::new(instance, legs(start).chain(pairs))?;
    let (start, mut random) = (edges.solution(start)?, [run.random(), run.random()]);
    let [for_cuts, for_tours] = &mut random;
    let outcome = (start.iter().fold(run.solver(&edges.model), |solver, start| solver.start(start)))
        .lazy_constraints("subtours", |context: &mut LazyContext| {
            Ok(subtours::find(&edges.support(context.candidate()))
                .iter()
                .try_for_each(|cut| context.add(edges.constraint(cut)))?)
        })
        .separator("subtours_and_blossoms", |context: &mut SeparatorContext| {
            let support = edges.support(context.lp_solution());
            let cuts = subtours::find(&support).into_iter().chain(blossoms::find(&support, for_cuts));
            context.charge(10_000 * instance.len());
            Ok(cuts.into_iter().try_for_each(|cut| context.add_cut(edges.constraint(&cut)))?)
        })
        .heuristic("lin_kernighan", |context: &mut HeuristicContext| edges.follow_lp(context, neighbours, for_tours))
        .solve()?;
    let tour = outcome.solution().map(|solution| edges.tour(solution));
    Ok((outcome, tour))
}

//! The master has a row for each customer and one for the fleet, and a column for each route.

use std::sync::{Mutex, MutexGuard, PoisonError};

use secateur::plugin::{
    BrancherContext, Duals, PluginResult, PricerContext, Pricing, PropagatorContext, SeparatorContext,
};
use secateur::pricing::SumBranching;
use secateur::{Column, ColumnSum, Decision, Expr, Model, Result, Row};

use crate::common::{Run, Solved};
use crate::cuts::{self, Cluster, TailingOff, Triple};
use crate::network::{Arcs, Instance, Route};
use crate::router::{Level, Prices, Router};
use crate::ruin_and_recreate;

pub const SETTINGS: &[(&str, &str)] = &[("cuts.node_rounds", "20"), ("cuts.lp_age", "2"), ("cuts.min_gain", "0.002")];

/// Each decision holds all that is decided so far, so only the last one needs reading.
impl Decision for Arcs {
    type Payload = Route;
    fn allows(&self, route: &Route) -> bool {
        route.arcs().all(|(from, to)| self.contains(from, to))
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Flow((usize, usize));

impl ColumnSum for Flow {
    type Payload = Route;
    fn coefficient(&self, route: &Route) -> f64 {
        route.arcs().filter(|&arc| arc == self.0).count() as f64
    }
}

impl ColumnSum for Cluster {
    type Payload = Route;
    fn coefficient(&self, route: &Route) -> f64 {
        route.arcs().filter(|&arc| self.is_entered_by(arc)).count() as f64
    }
}

impl ColumnSum for Triple {
    type Payload = Route;
    fn coefficient(&self, route: &Route) -> f64 {
        self.pairs_in(route).into()
    }
}

struct Master<'a> {
    instance: &'a Instance,
    /// By site. The depot's row counts the vehicles.
    rows: Vec<Row>,
    all_arcs: Arcs,
    router: Mutex<Router<'a>>,
}

impl<'a> Master<'a> {
    fn router(&self) -> MutexGuard<'_, Router<'a>> {
        self.router.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn column(&self, route: Route) -> Column {
        Column::integer(self.instance.length(&route) as f64 / 10.0, route.arcs().map(|(_, to)| (self.rows[to], 1.0)))
            .with_payload(route)
    }

    fn prices<'d>(&self, duals: Duals<'d>) -> Result<Prices<'d>> {
        Ok(Prices::new(self.instance, duals.cost_factor(), &duals.rows(&self.rows)?, duals.sums(), duals.sums()))
    }

    fn price(&self, context: &mut PricerContext, level: Level) -> PluginResult<Pricing> {
        let (prices, arcs) = (self.prices(context.duals())?, context.decisions().last().unwrap_or(&self.all_arcs));
        let found = self.router().price(&prices, arcs, level, -context.threshold(), &|| context.should_stop());
        context.charge(self.router().work);
        let columns = |routes: Vec<Route>| routes.into_iter().map(|route| self.column(route)).collect();
        Ok(found.map_or(Pricing::GaveUp, |found| Pricing::Bounded(columns(found.routes), found.bound)))
    }

    fn remove_arcs(&self, context: &mut PropagatorContext) -> PluginResult {
        let Some((duals, gap)) = context.duals_and_gap() else { return Ok(()) };
        let arcs = context.decisions().last().unwrap_or(&self.all_arcs);
        let useful = self.router().useful_arcs(&self.prices(duals)?, arcs, gap, &|| context.should_stop());
        context.charge(self.router().work);
        useful.into_iter().for_each(|arcs| context.decide(arcs));
        Ok(())
    }

    fn separate(&self, context: &mut SeparatorContext, tailing_off: &mut TailingOff) -> PluginResult {
        let (lp, incumbent) = (context.lp_solution().clone(), context.incumbent().map(|best| best.objective()));
        if tailing_off.has_set_in(context.round(), lp.objective(), incumbent) {
            return Ok(());
        }
        let (routes, room) = (
            Vec::from_iter(lp.payloads::<Route>()),
            self.router().room_for_triples(context.sums_in_lp::<Triple>().count()),
        );
        cuts::clusters(self.instance, &routes)
            .into_iter()
            .try_for_each(|(cluster, needed)| context.add_cut(cluster.geq(needed)))?;
        Ok(cuts::triples(self.instance.len(), &routes, room)
            .into_iter()
            .try_for_each(|triple| context.add_cut(triple.leq(1)))?)
    }
}

pub fn solve(instance: &Instance, run: &Run) -> Solved<Vec<Vec<u32>>> {
    solve_from(instance, ruin_and_recreate::routes(instance, run).unwrap_or_default(), run)
}

pub fn solve_from(instance: &Instance, routes: Vec<Route>, run: &Run) -> Solved<Vec<Vec<u32>>> {
    let mut model = Model::new();
    let mut rows = vec![model.add_row("fleet", Expr::default().leq(instance.vehicles as f64))?];
    for site in &instance.sites[1..] {
        rows.push(model.add_row(format!("customer_{}", site.number), Expr::default().equals(1))?);
    }
    let master =
        &Master { instance, rows, all_arcs: Arcs::possible(instance), router: Mutex::new(Router::new(instance)) };
    let start = model.solution_with_columns(Vec::new(), routes.into_iter().map(|route| (master.column(route), 1.0)))?;
    let (mut tailing_off, mut flows) =
        (TailingOff::default(), SumBranching::new(|route: &Route| route.arcs().map(Flow).collect::<Vec<_>>()));
    let outcome = (run.solver(&model).objective_step(0.1).start(&start))
        .heuristic_pricer("rough", |context: &mut PricerContext| master.price(context, Level::Rough))
        .heuristic_pricer("sparse", |context: &mut PricerContext| master.price(context, Level::Sparse))
        .pricer("exact", master.rows[0], |context: &mut PricerContext| master.price(context, Level::Exact))
        .propagator("reduced_costs", |context: &mut PropagatorContext| master.remove_arcs(context))
        .separator("clusters_and_triples", |context: &mut SeparatorContext| master.separate(context, &mut tailing_off))
        .brancher("arcs", |context: &mut BrancherContext| {
            let arcs = context.decisions().last().unwrap_or(&master.all_arcs).clone();
            Ok(flows.branch_with(context, |flow, _| [true, false].map(|is_used| arcs.with(flow.0, is_used)))?)
        })
        .solve()?;
    let numbers = |(route, _): (&Route, f64)| route.0.iter().map(|&customer| instance.sites[customer].number).collect();
    let routes = outcome.solution().map(|solution| solution.payloads().map(numbers).collect());
    Ok((outcome, routes))
}

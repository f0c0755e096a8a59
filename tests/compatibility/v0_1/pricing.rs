//! Branch-and-price. Three guests sleep alone for 3 or in pairs for 2: the LP takes half of each pair for 3, and a
//! solution costs 5.

use secateur::plugin::*;
use secateur::pricing::{Pair, RyanFoster, StrongBranching, SumBranching};
use secateur::{Column, ColumnSum, Constraint, Decision, Expr, Model, Row, Solver, Status};

use super::{Done, is_close};

/// The guests in a room, as bits.
type Room = u8;

/// The rooms that hold both of two guests.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Both(Room);

impl ColumnSum for Both {
    type Payload = Room;

    fn coefficient(&self, room: &Room) -> f64 {
        f64::from(room & self.0 == self.0)
    }
}

/// Two guests are together, or apart.
struct Sharing(Room, bool);

impl Decision for Sharing {
    type Payload = Room;

    fn allows(&self, room: &Room) -> bool {
        (room & self.0).count_ones() != if self.1 { 1 } else { 2 }
    }
}

#[derive(Clone)]
struct Hotel {
    model: Model,
    guests: Vec<Row>,
}

impl Hotel {
    fn new() -> Self {
        let mut model = Model::new();
        let guests = (0..3).map(|_| model.add_row("", Expr::default().equals(1)).unwrap()).collect();
        Self { model, guests }
    }

    fn column(&self, room: Room) -> Column {
        let entries = (0..3).filter(|k| room >> k & 1 == 1).map(|k| (self.guests[k], 1.0));
        Column::integer(f64::from(4 - room.count_ones()), entries).with_payload(room)
    }

    fn solver(&self) -> Solver<'_> {
        Solver::new(&self.model).pricer("rooms", 3, self.clone())
    }
}

impl Pricer for Hotel {
    fn price(&mut self, context: &mut PricerContext<'_>) -> PluginResult<Pricing> {
        let (duals, mut allowed): (Duals, _) = (context.duals(), Vec::new());
        let prices = duals.rows(&self.guests)?;
        assert!(duals.row(self.guests[0])? == prices[0] && context.threshold() > 0.0);
        for room in 1..7 {
            let column = self.column(room);
            let of_rows: f64 = column.entries().iter().map(|(row, a)| a * prices[row.index()]).sum();
            let of_sums: f64 = duals.sums::<Both>().map(|(sum, dual)| dual * sum.coefficient(&room)).sum();
            assert!(is_close(duals.reduced_cost(&column)?, duals.cost_factor() * column.cost() - of_rows - of_sums));
            let keeps_pairs = context.decisions::<Pair>().all(|pair| {
                assert_eq!(pair.rows(), pair.places().map(|k| self.guests[k]));
                Sharing(pair.places().iter().map(|k| 1 << k).sum(), pair.is_together()).allows(&room)
            });
            if context.allows(&column)? {
                assert!(keeps_pairs && context.decisions::<Sharing>().all(|decision| decision.allows(&room)));
                allowed.push(column);
            }
        }
        Ok(Pricing::Best(allowed))
    }

    fn fork<'a>(&self) -> Option<Box<dyn Pricer + 'a>> {
        Some(Box::new(self.clone()))
    }
}

fn pairs(room: &Room) -> Option<Both> {
    (room.count_ones() == 2).then_some(Both(*room))
}

#[test]
fn each_way_of_branching_proves_the_optimum() -> Done {
    let (hotel, mut sums, mut strong) = (Hotel::new(), SumBranching::new(pairs), StrongBranching::default());
    let children = |room: Room| [true, false].map(|together| Constraint::from(Sharing(room, together)));
    let halves = |context: &BrancherContext| -> Vec<Room> {
        context.lp_solution().payloads::<Room>().filter(|(room, x)| room.count_ones() == 2 && *x < 0.99).map(|entry| *entry.0).collect()
    };
    for solver in [
        hotel.solver().brancher("pairs", RyanFoster::new(&hotel.guests)),
        hotel.solver().brancher("sums", SumBranching::new(pairs)),
        hotel.solver().brancher("decisions", |context: &mut BrancherContext| Ok(sums.branch_with(context, |sum, _| children(sum.0))?)),
        hotel.solver().brancher("strong", |context: &mut BrancherContext| Ok(strong.branch(context, halves(context), |&room| children(room))?)),
        hotel.solver().brancher("own", |context: &mut BrancherContext| {
            let room = halves(context)[0];
            let mut trial: ColumnDive = context.column_dive();
            trial.restrict([Both(room).within(0..=0)])?;
            assert!(trial.solve(Effort::LpOnly, u64::MAX)?.gain >= 0.0);
            drop(trial);
            Ok(context.branch([[Both(room).geq(1)], [Both(room).leq(0)]])?)
        }),
    ] {
        let outcome = solver.solve()?;
        assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(5.0)));
        assert_eq!(outcome.solution().unwrap().payloads::<Room>().map(|entry| entry.0).sum::<Room>(), 7);
    }
    Ok(())
}

#[test]
fn other_plugins_work_beside_a_pricer() -> Done {
    let hotel = Hotel::new();
    let alone = hotel.model.solution_with_columns(Vec::new(), [1, 2, 4].map(|room| (hotel.column(room), 1.0)))?;
    let greedy = |context: &mut PricerContext| {
        let column = hotel.column(3);
        Ok(if context.allows(&column)? && context.improves(&column)? { Pricing::Columns(vec![column]) } else { Pricing::GaveUp })
    };
    let dive = |context: &mut HeuristicContext| {
        assert!(!context.submit(&alone)?);
        let column = context.lp_solution().columns()[0].0.clone();
        let mut dive = context.column_dive();
        dive.fix(&[(column, 1.0)])?;
        for effort in [Effort::Heuristic, Effort::Exact] {
            if !dive.solve(effort, u64::MAX)?.is_pruned && dive.is_promising() {
                dive.submit();
            }
        }
        assert_eq!(dive.steps(), 1);
        Ok(dive.undo())
    };
    let cut = |context: &mut SeparatorContext| {
        Ok(if context.sums_in_lp::<Both>().next().is_none() { context.add_cut(Both(3).leq(1))? })
    };
    let propagate = |context: &mut PropagatorContext| {
        assert!(context.duals_and_gap().is_none_or(|(duals, gap)| gap.is_finite() && duals.cost_factor() == 1.0));
        Ok(if context.decisions::<Sharing>().next().is_none() { context.decide(Sharing(6, false)) })
    };
    let outcome = (hotel.solver().heuristic_pricer("greedy", greedy).heuristic("dive", dive).separator("cut", cut))
        .propagator("apart", propagate)
        .brancher("pairs", RyanFoster::new(&hotel.guests))
        .columns([hotel.column(5)])
        .start(&alone)
        .start_duals(hotel.guests.iter().map(|&row| (row, 1.0)))
        .objective_step(1.0)
        .solve()?;
    assert_eq!(outcome.objective(), Some(5.0));
    Ok(())
}

#[test]
fn columns_may_be_continuous_and_counted_in_three_ways() -> Done {
    let mut model = Model::new();
    let (need, one) = (model.add_row("need", Expr::default().geq(2))?, model.add_row("one", Expr::default().leq(1))?);
    let column = Column::continuous(6.0, [(need, 4.0), (one, 1.0)]);
    assert!(!column.is_integer() && column.coefficient(need) == 4.0 && column.payload::<Room>().is_none());
    assert_eq!(Column::ray(1.0, [(need, 1.0)]).cost(), 1.0);
    for count in [ColumnCount::Row(one), one.into(), ColumnCount::AtMost(1.0), ColumnCount::Unknown] {
        let price = |context: &mut PricerContext| {
            let reduced_cost = context.duals().reduced_cost(&column)?;
            Ok(if context.improves(&column)? { Pricing::Bounded(vec![column.clone()], reduced_cost) } else { Pricing::ProvenNone })
        };
        assert!(is_close(Solver::new(&model).pricer("one", count, price).solve()?.objective(), 3.0));
    }
    Ok(())
}

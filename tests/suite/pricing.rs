//! Pricers, against the same model with every column written out.

use secateur::plugin::{
    ColumnCount, Event, LazyContext, ObserverContext, PluginResult, PricerContext, Pricing, SeparatorContext,
};
use secateur::pricing::SumBranching;
use secateur::{Column, ColumnSum, Model, Outcome, Row, Sense, Solver, Status};

use crate::common::exact::{Truth, solve_lp, solve_mip};
use crate::common::{Dense, INF, Random, is_close, seeds};
use crate::mixed_integer::{exact_options, random_options};

const COLUMNS: usize = 7;

/// A weight for each column, whose payload is its number.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weights(pub Vec<i32>);

impl ColumnSum for Weights {
    type Payload = usize;

    fn coefficient(&self, &column: &usize) -> f64 {
        self.0[column].into()
    }
}

/// Columns of naturals, of which the first row counts all, and then a few variables that the model lists.
fn master(random: &mut Random, integer: bool, variables: usize) -> Dense {
    let sense = random.pick(&[Sense::Minimize, Sense::Maximize]);
    let mut full = Dense { sense, constant: random.whole(-2, 2), ..Dense::default() };
    (0..COLUMNS).for_each(|_| full.push_column(random.whole(-2, 9), (0.0, if integer { 3.0 } else { INF }), integer));
    (0..variables).for_each(|_| full.push_column(random.whole(-3, 9), (random.whole(-1, 0), 1.0), integer));
    let counted = (0..COLUMNS + variables).map(|j| f64::from(j < COLUMNS)).collect();
    full.push_row(counted, random.pick(&[(-INF, 3.0), (3.0, 3.0), (1.0, 3.0)]));
    for _ in 0..3 {
        let least = random.pick(&[0, 0, 0, -1]);
        let (row, need) = ((0..COLUMNS + variables).map(|_| random.whole(least, 3)).collect(), random.whole(1, 6));
        full.push_row(row, random.pick(&[(need, INF), (need, need), (-INF, need)]));
    }
    full
}

/// The model without the priced columns, and those columns.
fn split(full: &Dense) -> (Model, Vec<Column>) {
    let listed = Dense {
        cost: full.cost[COLUMNS..].into(),
        bounds: full.bounds[COLUMNS..].into(),
        integer: full.integer[COLUMNS..].into(),
        rows: full.rows.iter().map(|row| row[COLUMNS..].into()).collect(),
        ..full.clone()
    };
    let (model, make) = (listed.model(), if full.integer[0] { Column::integer } else { Column::continuous });
    let column =
        |j: usize| make(full.cost[j], model.rows().zip(full.column(j)).collect::<Vec<(Row, f64)>>()).with_payload(j);
    let columns = (0..COLUMNS).map(column).collect();
    (model, columns)
}

/// Answers in one of four ways.
fn price(context: &PricerContext, columns: &[Column], sign: f64, style: usize) -> PluginResult<Pricing> {
    let worth = |column: &&Column| sign * context.duals().reduced_cost(column).unwrap();
    let best = columns.iter().min_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap();
    let improving = || columns.iter().filter(|column| context.improves(column).unwrap()).cloned();
    Ok(match style {
        0 => Pricing::Best(vec![best.clone()]),
        1 => Pricing::Best(improving().collect()),
        2 => Pricing::Bounded(improving().take(1).collect(), sign * worth(&best)),
        _ => improving().next().map_or(Pricing::ProvenNone, |column| Pricing::Columns(vec![column])),
    })
}

/// Pricers for all of `columns`, in a random arrangement and with random options.
fn priced<'a>(model: &'a Model, columns: &'a [Column], random: &mut Random) -> Solver<'a> {
    let (sign, mut options) = (if model.sense() == Sense::Minimize { 1.0 } else { -1.0 }, random_options(random));
    for key in ["pricing.smoothing", "heuristics.column_diving", "heuristics.restricted_master"] {
        options.set(key, random.chance(0.6)).unwrap();
    }
    options.set("pricing.central_duals", options.get("seed").unwrap().ends_with('7')).unwrap();
    let mut solver = Solver::new(model).options(&options);
    let count = random.pick(&[model.rows().next().unwrap().into(), 3.into(), ColumnCount::Unknown]);
    for part in columns.chunks(random.pick(&[COLUMNS, 4])) {
        let style = random.below(4);
        solver = solver.pricer("list", count, move |context: &mut PricerContext| price(context, part, sign, style));
    }
    if random.chance(0.3) {
        solver =
            solver.heuristic_pricer("few", move |context: &mut PricerContext| price(context, &columns[2..5], sign, 0));
    }
    if random.chance(0.3) {
        solver = solver.start_duals(model.rows().map(|row| (row, random.whole(-4, 4))));
    }
    solver.columns(columns.iter().filter(|_| random.chance(0.1)).cloned())
}

fn on_each_column<'a>() -> SumBranching<'a, Weights> {
    SumBranching::new(|&column: &usize| [Weights((0..COLUMNS).map(|other| i32::from(other == column)).collect())])
}

fn assert_solves(outcome: &Outcome, model: &Model, truth: Truth, seed: u64) {
    let Truth::Optimal(value) = truth else { return assert_eq!(outcome.status(), Status::Infeasible, "seed {seed}") };
    assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
    assert!(is_close(value, outcome.objective().unwrap()) && is_close(value, outcome.bound().unwrap()), "seed {seed}");
    let check = model.check(outcome.solution().unwrap(), &exact_options().tolerances()).unwrap();
    assert!(check.feasible, "seed {seed}");
}

#[test]
fn column_generation_reaches_the_lp_optimum_and_no_bound_on_the_way_passes_it() {
    for seed in seeds(1500) {
        let random = &mut Random::new(seed);
        let full = master(random, false, seed as usize % 3);
        let ((model, columns), truth) = (split(&full), solve_lp(&full));
        let watch = |context: &mut ObserverContext| {
            if let (Event::PricingRound, Some(bound), Truth::Optimal(value)) =
                (context.event(), context.progress().bound, truth)
            {
                assert!(full.sign() * (bound - value) < 1e-6, "seed {seed}");
            }
            Ok(())
        };
        assert_solves(
            &priced(&model, &columns, random).observer("bounds", watch).solve().unwrap(),
            &model,
            truth,
            seed,
        );
    }
}

#[test]
fn branching_on_sums_with_cuts_and_lazy_rows_over_columns_finds_the_integer_optimum() {
    let (mut nodes, mut cuts) = (0, 0);
    for seed in seeds(1200) {
        let random = &mut Random::new(seed);
        let mut full = master(random, true, seed as usize % 2);
        let (model, columns) = split(&full);
        let mut solver = priced(&model, &columns, random).brancher("columns", on_each_column());
        if random.chance(0.5) {
            solver = solver.objective_step(1.0);
        }
        // Half of a row, rounded, is a Chvátal-Gomory cut.
        let halves: Vec<_> =
            (full.rows.iter().zip(&full.sides).filter(|(row, sides)| row.len() == COLUMNS && sides.1 < INF))
                .map(|(row, sides)| {
                    (Weights(row.iter().map(|a| (a / 2.0).floor() as i32).collect()), (sides.1 / 2.0).floor())
                })
                .collect();
        let separate = move |context: &mut SeparatorContext| {
            Ok(halves.iter().try_for_each(|(sum, side)| context.add_cut(sum.clone().leq(*side)))?)
        };
        solver = solver.separator("halves", separate);
        if random.chance(0.4) {
            let (hidden, least) = (Weights((0..COLUMNS).map(|_| random.below(3) as i32).collect()), random.whole(1, 3));
            full.push_row(
                (0..full.cost.len()).map(|j| hidden.0.get(j).map_or(0.0, |&a| a.into())).collect(),
                (least, INF),
            );
            solver = solver.lazy_constraints("hidden", move |context: &mut LazyContext| {
                Ok(context.add(hidden.clone().geq(least))?)
            });
        }
        let outcome = solver.solve().unwrap();
        assert_solves(&outcome, &model, solve_mip(&full), seed);
        (nodes, cuts) = (nodes + outcome.statistics().nodes - 1, cuts + outcome.statistics().cuts_added);
    }
    assert!(nodes > 200 && cuts > 100, "{nodes} nodes, {cuts} cuts");
}

#[test]
fn a_debug_solution_with_columns_survives_every_step() {
    for seed in seeds(300) {
        let random = &mut Random::new(seed);
        let full = master(random, true, 1);
        let (model, columns) = split(&full);
        let Some(values) = full.model().solve().unwrap().solution().map(|best| best.values().to_vec()) else {
            continue;
        };
        let known = model.solution_with_columns(values[COLUMNS..].into(), columns.iter().cloned().zip(values)).unwrap();
        let outcome =
            priced(&model, &columns, random).brancher("columns", on_each_column()).debug_solution(&known).solve();
        assert_solves(&outcome.unwrap(), &model, solve_mip(&full), seed);
    }
}

#[test]
fn without_a_brancher_it_never_claims_more_than_it_proved() {
    let mut proven = 0;
    for seed in seeds(500) {
        let random = &mut Random::new(seed);
        let full = master(random, true, 0);
        let (model, columns) = split(&full);
        let outcome = priced(&model, &columns, random).solve().unwrap();
        match (outcome.status(), solve_mip(&full)) {
            (Status::Stalled, Truth::Optimal(value)) => {
                assert!(full.sign() * (outcome.bound().unwrap() - value) < 1e-6, "seed {seed}")
            }
            (Status::Stalled, Truth::Infeasible) => assert!(outcome.solution().is_none()),
            (_, truth) => {
                assert_solves(&outcome, &model, truth, seed);
                proven += 1;
            }
        }
    }
    assert!(proven > 100, "{proven}");
}

#[test]
fn a_limit_in_the_middle_of_pricing_leaves_a_valid_bound() {
    let mut bounds = 0;
    for seed in seeds(600) {
        let random = &mut Random::new(seed);
        let full = master(random, true, 0);
        let ((model, columns), Truth::Optimal(value)) = (split(&full), solve_mip(&full)) else { continue };
        let mut options = exact_options();
        options.set("work_limit", random.below(6000)).unwrap();
        let outcome =
            priced(&model, &columns, random).brancher("columns", on_each_column()).options(&options).solve().unwrap();
        assert!(outcome.bound().is_none_or(|bound| full.sign() * (bound - value) < 1e-6), "seed {seed}");
        bounds += usize::from(outcome.status() == Status::WorkLimit && outcome.bound().is_some());
    }
    assert!(bounds > 20, "{bounds}");
}

#[test]
fn the_master_that_a_plug_in_writes_has_the_value_of_its_lp() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut written) = (folder.path().join("master.lp"), 0);
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let (model, columns) = split(&master(random, true, 1));
        let write = |context: &mut SeparatorContext| {
            context.master().write(&path)?;
            let relaxed = Solver::new(&Model::read(&path)?).options(exact_options().set("relax", true)?).solve()?;
            assert!(is_close(relaxed.objective().unwrap(), context.lp_solution().objective()), "seed {seed}");
            written += 1;
            Ok(())
        };
        priced(&model, &columns, random)
            .options(&exact_options())
            .brancher("columns", on_each_column())
            .separator("write", write)
            .solve()
            .unwrap();
    }
    assert!(written > 10, "{written}");
}

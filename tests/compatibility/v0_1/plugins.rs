//! Each kind of plug-in but the pricer, as a closure or as a type.

use secateur::plugin::*;
use secateur::{BasisStatus, Bounds, Error, Expr, LpStatus, PluginError, Solver};

use super::{Done, TREE, is_close, model, options};

/// A search that has to branch, on the model's own columns.
const PLAIN: &str = "gap=0 threads=1 presolve.enabled=false heuristics.effort=0 cuts.root_rounds=2";

/// Hands the tableau rows of the fractional columns to the generator.
#[derive(Clone)]
struct Tableaux;

impl Separator for Tableaux {
    fn separate(&mut self, context: &mut SeparatorContext<'_>) -> PluginResult {
        let before = context.cuts_added();
        for col in context.presolved().fractional().collect::<Vec<Col>>() {
            assert!(context.tableau_row(col).unwrap().contains(&(col, 1.0)) && context.bound_distance(col) > 0.0);
            let multipliers: Vec<(LpRow, f64)> = context.tableau_multipliers(col).unwrap();
            assert!(before + context.cut_from_rows(&multipliers)? <= context.cuts_added());
        }
        Ok(())
    }

    fn uses_original_variables(&self) -> bool {
        false
    }

    fn fork<'a>(&self) -> Option<Box<dyn Separator + 'a>> {
        Some(Box::new(self.clone()))
    }
}

fn look_at(lp: Presolved) {
    assert!(lp.is_solved() && lp.restarts() == 0 && lp.num_nonzeros() > 0 && lp.objective() <= lp.cutoff() + 1e-6);
    assert!(lp.incumbent().is_none_or(|values| values.len() == lp.cols().len()));
    assert!(lp.decisions().all(|(col, bounds): (Col, Bounds)| lp.bounds(col).0 >= bounds.lower()));
    assert_eq!(lp.copy_lp().solve(), LpStatus::Optimal);
    for row in lp.rows().chain(lp.cuts()) {
        let activity: f64 = lp.row(row).map(|(col, a)| a * lp.values()[col.index()]).sum();
        assert!((activity - lp.activity(row)).abs() < 1e-4 && activity <= lp.row_bounds(row).1 + 1e-4);
        assert!(lp.row_status(row) != BasisStatus::Basic || lp.dual(row).abs() < 1e-6, "row {}", row.index());
    }
    for col in lp.fractional() {
        assert!(lp.is_integer(col) && lp.var(col).is_some() && lp.cost(col) < 0.0 && lp.column(col).len() >= 3);
        assert!(lp.global_bounds(col).1 <= lp.initial_bounds(col).1 && lp.edge_weight(col).is_none_or(|weight| weight > 0.0));
        assert!(lp.status(col) == BasisStatus::Basic && lp.reduced_cost(col).abs() < 1e-6 && lp.locks(col, Direction::Up) >= 3);
        assert!(lp.score(col, Direction::BOTH.map(|direction| lp.expected_gain(col, direction))) >= 0.0);
        assert!(lp.observations(col, Direction::Down) < u64::MAX);
        let literal = Literal::new(col, true);
        assert!(literal.col() == col && literal.value() && lp.literal_value(literal) == lp.value(col));
        assert!(lp.cliques_of(literal).all(|clique: Clique| lp.clique(clique).any(|member| member == literal)));
        for VariableBound { is_upper, by, slope, constant, .. } in lp.variable_bounds(col) {
            assert!(by != col && (slope + constant).is_finite(), "upper: {is_upper}");
        }
    }
}

#[test]
fn separators_and_a_selector_keep_the_optimum() -> Done {
    let (tree, mut calls) = (model("tree.lp"), 0);
    let x = tree.var("x0").unwrap();
    let own = |context: &mut SeparatorContext| {
        calls += 1;
        look_at(context.presolved());
        assert!(context.lp_solution()[x] <= context.bounds(x)?.upper() + context.tolerances().feasibility);
        assert!(context.incumbent().is_none_or(|best| best.objective() <= TREE + 1e-6) && !context.should_stop());
        assert!(context.depth() > 0 || context.nodes() <= 1 && !context.is_plunging() && context.round() < 2);
        assert!(context.master().num_vars() == tree.num_vars() && context.random() < 1.0);
        let (work, col) = (context.work(), context.presolved().cols().next().unwrap());
        context.charge(5);
        assert_eq!(context.work(), work + 5);
        context.add_cut(x.leq(1))?;
        context.add_local_cut(x.geq(0))?;
        Ok(context.add_presolved_cut(&[(col, 1.0)], 1.0)?)
    };
    let select = |context: &mut CutSelectorContext| {
        for cut in context.candidates() as &[CutCandidate] {
            let activity: f64 = cut.terms().map(|(col, a)| a * context.presolved().value(col)).sum();
            assert!(is_close(activity - cut.rhs(), cut.violation()) && is_close(cut.efficacy() * cut.norm(), cut.violation()));
            assert!(is_close(cut.parallelism(cut), 1.0) && (context.depth() > 0 || !cut.is_local()));
            let CutFeatures { family, age, efficacy, free_efficacy, free_terms, incumbent_distance, .. } = context.features(cut);
            assert!(family != Some("") && age < u64::MAX && efficacy > 0.0 && free_efficacy > 0.0 && free_terms <= cut.terms().len());
            let CutFeatures { density, integer_support, objective_parallelism, .. } = context.features(cut);
            assert!(density.max(integer_support).max(objective_parallelism) <= 1.0 + 1e-9 && incumbent_distance != Some(-1.0));
        }
        Ok(vec![context.round() as usize % context.candidates().len()])
    };
    let solver = Solver::new(&tree).options(&options(PLAIN)).separator("own", own).separator("tableaux", Tableaux);
    assert!(is_close(solver.cut_selector("one", select).solve()?.objective(), TREE) && calls > 0);
    Ok(())
}

#[test]
fn a_brancher_and_a_node_selector_steer_the_tree() -> Done {
    let (tree, mut calls) = (model("tree.lp"), 0);
    let branch = |context: &mut BrancherContext| {
        calls += 1;
        let col = context.candidates().next().unwrap();
        let (x, value) = (context.presolved().var(col).unwrap(), context.presolved().value(col));
        assert!(context.iterations_per_node() >= 0.0 && context.node_work() <= context.work() && context.probes_at_once() >= 1);
        let Probe { gain, is_pruned, .. } = context.probe(col, Direction::Up, 10)?;
        if is_pruned {
            return Ok(context.tighten_col(col, Direction::Up.opposite().bounds(value))?);
        }
        assert!(gain >= 0.0 && context.probe_both(&[col], 10)?.len() == 1);
        assert!(!context.submit(&tree.solution(vec![-1.0; tree.num_vars()])?)?);
        Ok(if context.depth() % 2 == 0 { context.branch_on(col) } else { context.branch([[x.geq(1)], [x.leq(0)]]) }?)
    };
    let select = |context: &mut NodeSelectorContext| {
        let best: OpenNode = context.best_bound();
        assert!(context.open_nodes().all(|node| node.bound() <= best.bound()) && context.sense() == tree.sense());
        assert!(context.best_estimate().estimate() >= best.estimate() && context.incumbent_objective() <= Some(TREE + 1e-6));
        Ok(context.child().or(context.sibling()).filter(|node| node.depth() < 5).unwrap_or(context.newest()))
    };
    let solver = Solver::new(&tree).options(&options(PLAIN)).brancher("first", branch).node_selector("deep", select);
    assert!(is_close(solver.solve()?.objective(), TREE) && calls > 0);
    Ok(())
}

struct Descent<'a>(&'a mut u32);

impl Heuristic for Descent<'_> {
    fn search(&mut self, context: &mut HeuristicContext<'_>) -> PluginResult {
        if matches!(context.timing(), Timing::BeforeLp | Timing::RootRound(_)) || context.depth() > 0 || context.is_node_closed() {
            return Ok(());
        }
        assert_eq!(context.timing(), Timing::BeforeBranching);
        *self.0 += 1;
        let (lp, found) = (context.presolved(), context.solutions_found());
        let (values, col) = (lp.values().to_vec(), lp.fractional().next().unwrap());
        assert!(!context.submit_presolved(&vec![-1.0; values.len()])?);
        let mut dive: Dive = context.dive();
        if dive.tighten(col, ..=0)? && dive.solve(u64::MAX) == Some(true) {
            dive.submit();
        }
        assert_eq!(dive.steps(), 1);
        dive.undo();
        drop(dive);
        match context.solve_sub_mip(&[(col, Bounds::new(0.0, 0.0))], 10, u64::MAX)? {
            SubMip::Improved => assert!(context.solutions_found() > found),
            other => assert!(matches!(other, SubMip::Exhausted | SubMip::Unfinished)),
        }
        Ok(assert_eq!(context.presolved().values(), values))
    }

    fn runs_before_lp(&self) -> bool {
        true
    }
}

#[test]
fn a_heuristic_a_propagator_and_an_observer_take_part() -> Done {
    let (tree, mut dives, mut events) = (model("tree.lp"), 0, Vec::new());
    let x = tree.var("x0").unwrap();
    let propagate = |context: &mut PropagatorContext| {
        let col = context.presolved().cols().next().unwrap();
        if context.bounds(x)?.lower() > 1.0 {
            context.prune();
        }
        context.tighten(x, 0..=1)?;
        context.tighten_col(col, 0..=1)?;
        Ok(context.tighten_col_globally(col, 0..=1)?)
    };
    let observe = |context: &mut ObserverContext| {
        let Progress { nodes, open_nodes, objective, bound, gap, iterations, cuts, lp_value, columns_priced, work, .. } = context.progress();
        assert!(objective == context.incumbent().map(|best| best.objective()) && bound.is_none_or(|bound| bound >= TREE - 1e-6));
        assert!(gap != Some(-1.0) && lp_value != Some(-1.0) && columns_priced == 0 && context.pricers().is_empty());
        assert!(nodes + iterations + (open_nodes + cuts) as u64 <= work);
        Ok(events.push(context.event()))
    };
    let solver = Solver::new(&tree).options(&options(PLAIN)).heuristic("descent", Descent(&mut dives));
    assert!(is_close(solver.propagator("nothing", PerThread(propagate)).observer("log", observe).solve()?.objective(), TREE));
    assert!(dives > 0 && [Event::RootLp, Event::Node, Event::Incumbent].iter().all(|event| events.contains(event)));
    assert!(!events.contains(&Event::Restart) && !events.contains(&Event::PricingRound));
    let stop = |context: &mut ObserverContext| Ok(context.stop());
    let stopped = Solver::new(&tree).options(&options(PLAIN)).observer("stop", stop).solve()?;
    assert_eq!(stopped.status(), secateur::Status::Interrupted);
    Ok(())
}

struct AtMostTwo(Expr);

impl LazyConstraints for AtMostTwo {
    fn check(&mut self, context: &mut LazyContext<'_>) -> PluginResult {
        if context.ray().is_some() || context.candidate().value(&self.0) > Some(2.5) {
            context.add(self.0.clone().leq(2))?;
        }
        Ok(())
    }
}

#[test]
fn lazy_constraints_have_the_last_word_and_errors_name_their_plugin() -> Done {
    let knapsack = model("knapsack.lp");
    let outcome = Solver::new(&knapsack).lazy_constraints("two", AtMostTwo(knapsack.vars().sum())).solve()?;
    assert_eq!(outcome.objective(), Some(19.0));

    let (tree, plain) = (model("tree.lp"), options(PLAIN));
    let best = Solver::new(&tree).options(&plain).solve()?.solution().unwrap().clone();
    let tired = |_: &mut SeparatorContext| Err(PluginError::from("tired"));
    let error = Solver::new(&tree).options(&plain).start(&best).separator("failing", tired).solve().unwrap_err();
    assert!(matches!(&error, Error::Plugin { name, source, .. } if name == "failing" && source.to_string() == "tired"));
    assert!(is_close(error.incumbent().unwrap().objective(), TREE));
    let wrong = |context: &mut SeparatorContext| Ok(context.add_cut(tree.objective().leq(100))?);
    let error = Solver::new(&tree).options(&plain).debug_solution(&best).separator("wrong", wrong).solve();
    assert!(matches!(error, Err(Error::DebugSolution(culprit)) if culprit.contains("wrong")));
    Ok(())
}

/// Each trait by its methods' names, for a type that leaves everything to the built-in plug-ins.
struct Idle;

impl Brancher for Idle {
    fn branch(&mut self, _: &mut BrancherContext<'_>) -> PluginResult { Ok(()) }
    fn uses_original_variables(&self) -> bool { false }
    fn fork<'a>(&self) -> Option<Box<dyn Brancher + 'a>> { Some(Box::new(Idle)) }
}
impl Propagator for Idle {
    fn propagate(&mut self, _: &mut PropagatorContext<'_>) -> PluginResult { Ok(()) }
    fn uses_original_variables(&self) -> bool { false }
    fn fork<'a>(&self) -> Option<Box<dyn Propagator + 'a>> { Some(Box::new(Idle)) }
}
impl CutSelector for Idle {
    fn select(&mut self, _: &mut CutSelectorContext<'_>) -> PluginResult<Vec<usize>> { Ok(Vec::new()) }
    fn fork<'a>(&self) -> Option<Box<dyn CutSelector + 'a>> { Some(Box::new(Idle)) }
}
impl NodeSelector for Idle {
    fn select(&mut self, context: &mut NodeSelectorContext<'_>) -> PluginResult<OpenNode> { Ok(context.best_bound()) }
    fn fork<'a>(&self) -> Option<Box<dyn NodeSelector + 'a>> { Some(Box::new(Idle)) }
}
impl Heuristic for Idle {
    fn search(&mut self, _: &mut HeuristicContext<'_>) -> PluginResult { Ok(()) }
    fn fork<'a>(&self) -> Option<Box<dyn Heuristic + 'a>> { Some(Box::new(Idle)) }
}
impl LazyConstraints for Idle {
    fn check(&mut self, _: &mut LazyContext<'_>) -> PluginResult { Ok(()) }
    fn fork<'a>(&self) -> Option<Box<dyn LazyConstraints + 'a>> { Some(Box::new(Idle)) }
}
impl Observer for Idle {
    fn observe(&mut self, _: &mut ObserverContext<'_>) -> PluginResult { Ok(()) }
}

#[test]
fn plugins_that_copy_themselves_serve_two_threads() -> Done {
    let tree = model("tree.lp");
    let solver = Solver::new(&tree).options(&options("gap=0 threads=2 parallel.min_work=0"));
    let solver = solver.brancher("a", Idle).propagator("b", Idle).cut_selector("c", Idle).node_selector("d", Idle);
    let outcome = solver.heuristic("e", Idle).lazy_constraints("f", Idle).observer("g", Idle).solve()?;
    assert!(is_close(outcome.objective(), TREE));
    Ok(())
}

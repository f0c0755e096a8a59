//! Building, editing and solving models and LPs.

use std::collections::HashSet;
use std::time::Instant;

use secateur::{
    Arrays, Basis, BasisStatus, Bounds, Cancel, Check, Decomposition, Error, Expr, Format, Indicator, Lp, LpStatus, Model,
    OptionInfo, Options, ProgressTable, Sense, Solver, Sos, SosKind, StartFate, Statistics, Status, Tolerances, Violation,
    Watch,
};

use super::{Done, TREE, file, is_close, model, options};

#[test]
fn a_model_is_built_read_back_and_edited() -> Done {
    let mut shop = Model::new();
    shop.set_name("shop");
    let (tables, chairs) = (shop.integer("tables", 0..=10)?, shop.integer(String::from("chairs"), 0..)?);
    let (spare, open) = (shop.continuous("spare", ..=0.5)?, shop.binary("open")?);
    let mut worth: Expr = [(tables, 7.0)].into_iter().collect();
    worth += chairs * 6 / 2.0 + 1;
    worth -= -[spare, open].iter().sum::<Expr>() + spare + open + 1.0;
    shop.maximize(worth)?;
    let hours = shop.add_row("hours", (5 * tables + 2.0 * chairs).leq(13))?;
    for constraint in [spare.geq(-1), open.equals(1), tables.within(..), chairs.leq(tables + 9), (open - spare).within(0..=9)] {
        shop.add_row("", constraint)?;
    }
    assert_eq!((shop.name(), shop.sense(), shop.num_vars(), shop.num_rows()), ("shop", Sense::Maximize, 4, 6));
    assert_eq!((shop.vars().len(), shop.rows().len(), shop.num_nonzeros()), (4, 6, 9));
    assert_eq!((shop.var("chairs"), shop.row("hours"), chairs.index(), hours.index()), (Some(chairs), Some(hours), 1, 0));
    assert!(shop.var_name(tables)? == "tables" && shop.row_name(hours)? == "hours" && shop.is_integer(tables)?);
    assert_eq!((shop.bounds(tables)?, shop.bounds(spare)?.upper()), (Bounds::new(0.0, 10.0), 0.5));
    let row = shop.constraint(hours)?;
    assert_eq!((row.expr().terms().len(), row.bounds().lower(), shop.objective().constant()), (2, f64::NEG_INFINITY, 0.0));

    let outcome = shop.solve()?;
    let best = outcome.solution().unwrap();
    assert_eq!((outcome.status(), outcome.objective(), best.objective()), (Status::Optimal, Some(19.0), 19.0));
    assert_eq!((best[chairs], best.get(tables), best.values()[1]), (4.0, Some(1.0), 4.0));
    assert_eq!(best.value(&(tables + chairs)), Some(5.0));
    assert!(outcome.bound() >= Some(19.0) && outcome.gap() <= Some(1e-4) && outcome.check().unwrap().feasible);

    let Check { feasible, row, bound, integrality, logic, .. } =
        shop.check(&shop.solution(vec![3.0, 0.0, 0.0, 1.0])?, &Tolerances::default())?;
    let Some(Violation { name, amount, .. }) = row else { panic!("the hours are exceeded") };
    assert!(!feasible && name == "hours" && is_close(amount, 2.0) && bound.or(integrality).or(logic).is_none());

    shop.set_row_bounds(hours, ..=14)?;
    assert_eq!(shop.row_bounds(hours)?, tables.leq(14usize).bounds());
    shop.set_coefficient(hours, tables, 4.0)?;
    shop.set_bounds(chairs, 0..=0)?;
    shop.set_cost(tables, 2.0)?;
    shop.set_integer(tables, false)?;
    assert!(is_close(shop.solve()?.objective(), 7.0) && !shop.is_linear_program());
    shop.minimize(tables)?;
    shop.set_objective(Sense::Minimize, tables + 1)?;
    shop.set_sense(Sense::Maximize);
    assert!(is_close(shop.clone().solve()?.objective(), 4.5));
    Ok(())
}

#[test]
fn logical_constraints_are_solved() -> Done {
    let mut plant = Model::default();
    let (gas, coal, open) = (plant.continuous("gas", 5..)?, plant.continuous("coal", 0..)?, plant.binary("open")?);
    plant.set_semi_continuous(gas, true)?;
    plant.add_sos("fuel", SosKind::One, [(gas, 1.0), (coal, 2.0)])?;
    plant.add_indicator("shut", open, false, coal.leq(0))?;
    plant.add_row("heat", (gas + coal).geq(3))?;
    plant.minimize(2 * gas + coal + 8 * open)?;
    let (Sos { name, kind, members, .. }, Indicator { binary, value, constraint, .. }) =
        (&plant.sos_sets()[0], &plant.indicators()[0]);
    assert!(name == "fuel" && *kind != SosKind::Two && members.len() == 2 && plant.is_semi_continuous(gas)?);
    assert!(*binary == open && !value && constraint.bounds().upper() == 0.0);
    assert_eq!(plant.solve()?.objective(), Some(10.0));
    Ok(())
}

#[test]
fn arrays_and_files_give_the_same_model() -> Done {
    let by_rows = Arrays::by_rows(&[1.0, 2.0], &[0, 2, 3], &[0, 1, 1], &[1.0; 3]);
    let by_columns = Arrays::by_columns(&[1.0, 2.0], 2, &[0, 1, 3], &[0, 0, 1], &[1.0; 3]);
    let folder = tempfile::tempdir()?;
    for (arrays, format) in [(by_rows, Format::Mps), (by_columns, Format::FixedMps), (by_rows, Format::Lp)] {
        let arrays = arrays.lower(&[0.0; 2]).upper(&[9.0; 2]).row_lower(&[0.0; 2]).row_upper(&[4.0, 3.0]);
        let built = Model::from_arrays(arrays.integer(&[true, false]).sense(Sense::Maximize).constant(1.0))?;
        built.write_as(folder.path().join("model"), format)?;
        built.write(folder.path().join("model.mps.gz"))?;
        let read = Model::read_from(std::fs::File::open(folder.path().join("model"))?, "model", format)?;
        for model in [built, read, Model::read(folder.path().join("model.mps.gz"))?] {
            assert_eq!(model.solve()?.objective(), Some(8.0));
        }
    }
    assert_eq!(Format::from_path("a.lp"), Some(Format::Lp));
    Ok(())
}

#[test]
fn a_solver_takes_options_starts_and_handles() -> Done {
    let (tree, watch, mut table) = (model("tree.lp"), Watch::new(), Vec::new());
    let (x0, exact) = (tree.var("x0").unwrap(), options("gap=0 pool.size=3 pool.exact=true"));
    let known = tree.solve()?.solution().unwrap().clone();
    let outcome = Solver::new(&tree)
        .options(&exact)
        .start(&known)
        .priority(x0, 1)
        .began(Instant::now())
        .watch(&watch)
        .cancel(&Cancel::when(|| false))
        .observer("table", ProgressTable::new(&mut table, Instant::now()))
        .solve()?;
    assert!(is_close(outcome.objective(), TREE) && is_close(watch.outcome(Status::TimeLimit, 1.0).objective(), TREE));
    assert!(outcome.solutions().count() == 3 && !table.is_empty() && outcome.to_string().contains("optimal"));
    let Statistics { seconds, read_seconds, work, nodes, iterations, pivots_per_node, root_bound, start, .. } = *outcome.statistics();
    assert!(seconds >= read_seconds && work > 0 && nodes > 0 && iterations > 0 && root_bound >= Some(TREE - 1e-6));
    assert!(start == Some(StartFate::Accepted) && pivots_per_node.is_none_or(|pivots| pivots >= 0.0));
    let Statistics { cuts_added, columns_priced, restarts, most_open_nodes, components, cut_families, cut_rounds, .. } = outcome.statistics();
    assert!(*columns_priced == 0 && [cuts_added, restarts, most_open_nodes].iter().all(|&&count| count < work));
    assert!(components.iter().any(|part| (part.kind, part.name.as_str()) == ("observer", "table") && part.calls > part.found && part.seconds >= 0.0));
    for family in cut_families {
        assert!(!family.name.is_empty() && family.seconds >= 0.0 && family.density <= Some(1.0));
        assert!([family.calls, family.found, family.selected, family.binding].iter().all(|&count| count < work));
    }
    assert!(cut_rounds.iter().all(|round| round.work <= work && round.restarts <= *restarts && round.bound != Some(0.0) && round.added.len() <= cut_families.len()));

    let mut partial = Solver::new(&tree).partial_start([(x0, known[x0])]).debug_solution(&known).solve()?;
    assert!(matches!(partial.statistics().start, Some(StartFate::Completed | StartFate::Repaired | StartFate::Rejected)));
    partial.statistics_mut().nodes = 7;
    assert_eq!(super::json(&partial.to_json())["nodes"], 7);

    let cancel = Cancel::new();
    cancel.cancel();
    assert!(cancel.is_cancelled() && Solver::new(&tree).cancel(&cancel).solve()?.status() == Status::Interrupted);
    let knapsack = model("knapsack.lp");
    let fewest = Solver::new(&knapsack).next_objective(Sense::Minimize, knapsack.vars().sum::<Expr>(), 2.0).solve()?;
    assert_eq!(fewest.next_objectives(), [2.0]);
    Ok(())
}

#[test]
fn a_decomposition_is_solved() -> Done {
    let bins = model("bins.lp");
    let read = bins.read_decomposition(file("bins.dec"))?;
    let built = Decomposition::new(&bins, read.blocks().to_vec())?;
    assert_eq!(Solver::new(&bins).solve_decomposed(&built)?.objective(), Some(4.0));
    Ok(())
}

#[test]
fn an_lp_is_edited_and_solved_again() -> Done {
    let mill = model("paper_mill.lp");
    let (outcome, waste, fine) = (mill.solve()?, mill.row("waste_paper").unwrap(), mill.var("fine").unwrap());
    assert!(is_close(outcome.dual(waste), 10.0) && is_close(outcome.reduced_cost(fine), 0.0));
    assert!(is_close(outcome.duals().unwrap()[2], 1.5) && is_close(outcome.reduced_costs().unwrap()[1], 0.0));
    let basis = Basis::new(vec![BasisStatus::Basic; 2], vec![BasisStatus::Upper, BasisStatus::Basic, BasisStatus::Upper]);
    assert!(outcome.basis() == Some(&basis) && !basis.columns().contains(&BasisStatus::Free) && !basis.rows().contains(&BasisStatus::Lower));
    assert_eq!(Solver::new(&mill).start_basis(&basis).solve()?.statistics().iterations, 0);

    let mut lp = Lp::from(&mill);
    lp.set_options(&options("lp.method=dual"));
    lp.set_cancel(&Cancel::default());
    lp.set_basis(&basis)?;
    assert_eq!((lp.solve(), lp.iterations(), lp.basis(), lp.num_columns(), lp.num_rows()), (LpStatus::Optimal, 0, basis, 2, 3));
    assert!(is_close(lp.objective(), 180.0) && is_close(lp.values().unwrap()[0], 3.0) && is_close(lp.activities().unwrap()[1], 350.0));
    assert!(is_close(lp.duals().unwrap()[0], 10.0) && is_close(lp.reduced_costs().unwrap()[0], 0.0) && lp.work() > 0);
    assert!(is_close(lp.tableau_row(0).unwrap().0[0], 1.0));
    let row = lp.add_row(100.., &[(0, 1.0)])?;
    assert!(lp.solve_within(u64::MAX) == LpStatus::Infeasible && lp.farkas_ray().is_some());
    lp.set_row_bounds(row, 0..)?;
    let column = lp.add_column(1.0, 0.., &[(row, 1.0)])?;
    assert!(lp.solve() == LpStatus::Unbounded && lp.unbounded_ray().is_some());
    lp.set_cost(column, 2.0)?;
    lp.set_bounds(column, 0..=1)?;
    assert_eq!((lp.cost(column), lp.bounds(column), lp.row_bounds(row)), (Some(2.0), Some((0..=1).into()), Some((0..).into())));
    lp.remove_rows(&[row])?;
    lp.remove_columns(&[column])?;
    assert!(lp.solve().to_string() == "optimal" && is_close(lp.objective(), 180.0) && Lp::new(Sense::Minimize).num_rows() == 0);
    Ok(())
}

#[test]
fn statuses_options_and_errors_keep_their_names() {
    use Status::*;
    let all = [Optimal, Infeasible, Unbounded, TimeLimit, NodeLimit, WorkLimit, MemoryLimit, SolutionLimit, Cutoff, Interrupted, Stalled, NumericalTrouble];
    assert_eq!(
        all.map(|status| status.to_string()).join(" "),
        "optimal infeasible unbounded time_limit node_limit work_limit memory_limit solution_limit cutoff interrupted stalled numerical_trouble"
    );
    assert_eq!(HashSet::from([LpStatus::TimeLimit, LpStatus::WorkLimit, LpStatus::Interrupted, LpStatus::NumericalTrouble]).len(), 4);

    let Tolerances { feasibility, lp_feasibility, dual_feasibility, integrality, gap, .. } = Options::default().tolerances();
    assert_eq!([feasibility, lp_feasibility, dual_feasibility, integrality, gap], [1e-6, 1e-7, 1e-7, 1e-6, 1e-4]);
    for OptionInfo { key, default, accepted, help, .. } in Options::describe() {
        assert!(Options::default().get(key).unwrap() == default && !accepted.is_empty() && !help.is_empty());
    }
    for (key, values) in [
        ("lp.method", "auto dual primal"),
        ("lp.pricing", "auto steepest_edge devex"),
        ("search.rule", "auto best_bound best_estimate depth_first"),
        ("branching.rule", "reliability pseudocost strong most_fractional"),
        ("cuts.preset", "off light default aggressive pure"),
        ("cuts.mode", "branch_and_cut pure"),
        ("cuts.families", "none implied_bound,clique,aggregation gomory,zero_half,odd_cycle"),
    ] {
        assert!(values.split(' ').all(|value| Options::default().set(key, value).is_ok()), "{key}");
    }

    assert!(matches!(Options::default().set("gap", -1), Err(Error::Option(_))));
    assert!(matches!(Model::new().continuous("x", f64::NAN..), Err(Error::Invalid(_))));
    assert!(matches!(Model::read(file("missing.lp")), Err(Error::Io { path, source, .. }) if path == file("missing.lp") && source.kind() == std::io::ErrorKind::NotFound));
    let parsed = Model::read_from(&b"min\n x\nst\n x y >= 1\nend"[..], "a.lp", Format::Lp);
    assert!(matches!(parsed, Err(Error::Parse { file, line: Some(4), column: Some(_), cause, .. }) if file == "a.lp" && !cause.is_empty()));
}

#[test]
fn values_can_cross_threads() {
    fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug>(_: &T) {}
    let (mill, options) = (model("paper_mill.lp"), Options::default());
    let solver = Solver::new(&mill).options(&options).keep_checkpoint();
    let outcome = std::thread::scope(|scope| scope.spawn(|| solver.solve()).join()).unwrap().unwrap();
    is_shareable(&(&mill, &options, &outcome, Lp::from(&mill), Cancel::new(), Watch::default()));
    assert!(is_close(outcome.objective(), 180.0));
}

//! The textbook models, whose pivots are known.

use secateur::explain::{FirstPhase, Form, Method, Rule, Status};
use secateur::{Expr, Model};

use crate::{explainer, json, moves, numbers, objective, textbook, written};

#[test]
fn the_paper_mill_earns_180_with_duals_10_0_and_three_halves() {
    let run = textbook("paper_mill.lp").run().unwrap();
    assert_eq!([objective(&run), numbers(run.values()), numbers(run.duals())], ["180", "3 20", "10 0 3/2"]);
}

#[test]
fn every_first_phase_takes_the_equalities_to_83_over_85() {
    for &phase in FirstPhase::ALL {
        let run = textbook("equalities.lp").first_phase(phase).run().unwrap();
        assert_eq!([objective(&run), numbers(run.values())], ["83/85", "11/85 0 21/85 3/5"], "{phase}");
        assert_eq!(numbers(run.reduced_costs()), "0 9/17 0 0");
        assert_eq!(json(&run)["stages"][0]["kind"], "first_phase");
    }
}

#[test]
fn the_bounded_model_reaches_7_and_flips_only_in_the_bounded_form() {
    for &form in Form::ALL {
        for &method in Method::ALL {
            let run = textbook("bounded.mps").form(form).method(method).run().unwrap();
            assert_eq!(objective(&run), "7");
            assert_eq!(run.bound_flips() > 0, form == Form::Bounded);
            if (form, method) == (Form::Bounded, Method::Primal) {
                assert_eq!(numbers(run.values()), "1 -1 2 0");
            }
        }
    }
}

#[test]
fn the_dual_method_takes_two_pivots_from_a_dual_feasible_start() {
    let run = textbook("dual_start.lp").method(Method::Dual).run().unwrap();
    let path: Vec<_> = run.steps().map(|step| step.objective().to_string()).collect();
    assert_eq!(path, ["0", "-3", "-5"]);
    assert_eq!((run.pivots(), numbers(run.values())), (2, "1 2".into()));
}

#[test]
fn dantzigs_rule_cycles_on_beales_example_after_six_pivots() {
    let run = textbook("beale.lp").pivot_rule(Rule::Dantzig).run().unwrap();
    assert_eq!((run.status(), run.pivots(), run.objective()), (Status::Cycling, 6, None));
    assert_eq!(moves(&run), ["x1:s_r1", "x2:s_r2", "x3:x1", "x4:x2", "s_r1:x3", "s_r2:x4"]);
    assert!(json(&run)["cycle"]["start"] == 0 && json(&run)["cycle"]["length"] == 6);
    assert!(run.to_string().contains("cycles: {s_r1, s_r2, s_r3} -> {x1, s_r2, s_r3} -> "));
}

#[test]
fn the_finite_rules_reach_one_twentieth_on_beales_example() {
    for rule in [Rule::Bland, Rule::Lexicographic, Rule::Perturbation, Rule::Random] {
        assert_eq!(objective(&textbook("beale.lp").pivot_rule(rule).run().unwrap()), "1/20", "{rule}");
    }
    let default = textbook("beale.lp").run().unwrap();
    assert!(objective(&default) == "1/20" && json(&default)["cycle"]["length"] == 6);
}

#[test]
fn the_dual_method_cycles_on_the_dual_of_beales_example_unless_its_rule_is_finite() {
    let dual = "min\n 0 y1 + 0 y2 + y3\nst\n x1: 0.25 y1 + 0.5 y2 >= 0.75\n x2: -60 y1 - 90 y2 >= -150\n \
                x3: -0.04 y1 - 0.02 y2 + y3 >= 0.02\n x4: 9 y1 + 3 y2 >= -6\nend";
    let run = |rule| written(dual).method(Method::Dual).pivot_rule(rule).run().unwrap();
    assert_eq!((run(Rule::Dantzig).status(), run(Rule::Dantzig).pivots()), (Status::Cycling, 6));
    for rule in [Rule::Bland, Rule::Lexicographic, Rule::Perturbation] {
        assert_eq!(objective(&run(rule)), "1/20", "{rule}");
    }
}

#[test]
fn the_klee_minty_cube_takes_63_pivots_by_dantzig_and_25_by_bland() {
    for (rule, pivots) in
        [(Rule::Dantzig, 63), (Rule::Bland, 25), (Rule::GreatestImprovement, 1), (Rule::SteepestEdge, 1)]
    {
        let run = textbook("klee_minty_6.lp").pivot_rule(rule).run().unwrap();
        assert_eq!((run.pivots(), objective(&run)), (pivots, "15625".into()), "{rule}");
    }
}

#[test]
fn dantzigs_rule_visits_every_vertex_of_any_klee_minty_cube() {
    for n in [1, 2, 3, 4, 5, 7, 8, 11] {
        let mut model = Model::new();
        let x: Vec<_> = (0..n).map(|_| model.continuous("", 0..).unwrap()).collect();
        model.maximize((0..n).map(|j| (1 << (n - 1 - j)) * x[j]).sum::<Expr>()).unwrap();
        for i in 0..n {
            let row = (0..i).map(|j| (1 << (i - j + 1)) * x[j]).sum::<Expr>() + x[i];
            model.add_row("", row.leq(5i32.pow(i as u32 + 1))).unwrap();
        }
        let run = explainer(&model).pivot_rule(Rule::Dantzig).run().unwrap();
        assert_eq!((run.pivots(), objective(&run)), ((1 << n) - 1, 5i32.pow(n as u32).to_string()));
        assert_eq!(run.steps().all(|step| step.tableau().is_some()), n < 11);
    }
}

#[test]
fn an_unbounded_model_gets_its_ray_and_an_infeasible_one_its_rows() {
    let unbounded = textbook("unbounded.lp").run().unwrap();
    assert_eq!((unbounded.status(), numbers(unbounded.ray())), (Status::Unbounded, "1 1".into()));
    let infeasible = textbook("infeasible.lp").run().unwrap();
    assert_eq!(infeasible.status(), Status::Infeasible);
    assert!(infeasible.to_string().contains("sum of the equations: - r1 + r2 + r3."), "{infeasible}");
}

#[test]
fn decimals_are_read_exactly() {
    let run = written("max\n x\nst\n 0.3 x <= 0.100000000000000000001\nend").run().unwrap();
    assert_eq!(objective(&run), "100000000000000000001/300000000000000000000");
}

#[test]
fn cuts_alone_and_branching_alone_reach_the_integer_optimum() {
    let (cut, branched) =
        (textbook("gomory.lp").cut_limit(50).run().unwrap(), textbook("gomory.lp").cut_limit(0).run().unwrap());
    for run in [&cut, &branched] {
        assert_eq!([objective(run), numbers(run.values())], ["31", "1 4"]);
    }
    let count = |run, key: &str| json(run)[key].as_array().unwrap().len();
    assert!(count(&cut, "nodes") == 1 && count(&cut, "cuts") > 0);
    assert!(count(&branched, "nodes") > 1 && count(&branched, "cuts") == 0);
    assert_eq!(json(&branched)["stages"][1]["steps"][0]["method"], "dual");
    assert_eq!(numbers(textbook("gomory.lp").relax().run().unwrap().values()), "111/50 191/50");
}

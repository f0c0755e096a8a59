//! The caller's rules, bases, pivots and additions, and what is refused.

use secateur::exact::ExactModel;
use secateur::explain::{Choice, Explainer, FirstPhase, Form, Fraction, Method, Rule, Status};
use secateur::{Cancel, Error, Model, SosKind};

use crate::{json, moves, numbers, objective, textbook, written};

fn refusal(explainer: Explainer) -> String {
    explainer.run().unwrap_err().to_string()
}

#[test]
fn a_closure_is_a_pivot_rule_and_its_faults_are_errors() {
    let last = |choice: &mut Choice| {
        choice.explain("it comes last");
        Ok(*choice.candidates().last().unwrap())
    };
    let run = textbook("klee_minty_6.lp").custom_pivot_rule("last", last).run().unwrap();
    assert!(moves(&run) == ["x6:s_r6"] && run.to_string().contains("x6 enters: it comes last."));

    let stray = textbook("beale.lp").custom_pivot_rule("stray", |_: &mut Choice| Ok(99)).run().unwrap_err();
    assert!(matches!(stray, Error::Plugin { .. }) && stray.to_string().contains("variable 99"), "{stray}");
    let failing = textbook("beale.lp").custom_pivot_rule("tired", |_: &mut Choice| Err("no more".into()));
    assert_eq!(refusal(failing), "plug-in \"tired\": no more");
}

#[test]
fn the_rules_differ_where_their_definitions_say() {
    // Gains 6, 5 and 4; whole steps worth 6, 50 and 8; squared slopes 36/37, 25/2 and 16/(1 + 1/100).
    let model = "max\n 6 a + 5 b + 4 c\nst\n 6 a <= 6\n b <= 10\n 0.1 c <= 0.2\nend";
    let first =
        |rule| written(model).pivot_rule(rule).run().unwrap().steps().next().unwrap().entering().unwrap().to_string();
    assert_eq!([Rule::Dantzig, Rule::GreatestImprovement, Rule::SteepestEdge].map(first), ["a", "b", "c"]);

    // The blocks are (a, b) and (c, d): each pivot goes on to the other one.
    let wide = "max\n a + 2 b + 3 c + 4 d\nst\n a <= 1\n b <= 1\n c <= 1\n d <= 1\nend";
    let run = written(wide).pivot_rule(Rule::PartialPricing).run().unwrap();
    assert_eq!(run.steps().filter_map(|step| step.entering()).collect::<String>(), "bdac");
}

#[test]
fn the_shadow_vertex_rule_follows_the_optima_of_a_parametric_objective() {
    // Each vertex is optimal for the costs less t, on an interval of t, and those intervals fall.
    let run = textbook("klee_minty_6.lp").pivot_rule(Rule::ShadowVertex).run().unwrap();
    let notes = run.to_string();
    let parameters: Vec<Fraction> =
        notes.lines().filter_map(|line| line.split_once("falls, at ")?.1.trim_end_matches('.').parse().ok()).collect();
    assert!(parameters.len() == run.pivots() && parameters.is_sorted_by(|a, b| a >= b));
    for (step, t) in run.steps().zip(&parameters) {
        let (tableau, mut model) =
            (step.tableau().unwrap(), Model::read("instances/textbook/klee_minty_6.lp").unwrap());
        let costs: Vec<_> = model.objective().terms().map(|(var, cost)| (var, cost - t.to_f64())).collect();
        costs.iter().for_each(|&(var, cost)| model.set_cost(var, cost).unwrap());
        let worth: f64 = costs.iter().map(|(var, cost)| cost * tableau.value(var.index()).to_f64()).sum();
        assert!(crate::common::is_close(model.solve().unwrap().objective().unwrap(), worth));
    }
}

#[test]
fn a_seed_fixes_the_random_path() {
    let path = |seed| moves(&textbook("klee_minty_6.lp").pivot_rule(Rule::Random).seed(seed).run().unwrap());
    assert!(path(1) == path(1) && (2..6).any(|seed| path(seed) != path(1)));
}

#[test]
fn a_long_dual_step_flips_where_a_short_one_pivots() {
    let model = "min\n a + 2 b + 3 c\nst\n r: a + b + c >= 2.5\nbounds\n a <= 1\n b <= 1\n c <= 1\nend";
    let (short, long) = (written(model).method(Method::Dual), written(model).method(Method::Dual).long_steps());
    let counts =
        [short, long].map(|run| run.run().unwrap()).map(|run| (run.pivots(), run.bound_flips(), objective(&run)));
    assert_eq!(counts, [(3, 0, "9/2".into()), (1, 2, "9/2".into())]);
}

#[test]
fn an_optimal_start_needs_no_pivot_and_a_singular_one_is_refused() {
    let run = textbook("paper_mill.lp").basic(["fine", "coarse", "additives"]).run().unwrap();
    assert_eq!((run.pivots(), objective(&run)), (0, "180".into()));
    let outcome = Model::read("instances/textbook/bounded.mps").unwrap().solve().unwrap();
    let run = textbook("bounded.mps").start_basis(outcome.basis().unwrap()).run().unwrap();
    assert_eq!((run.pivots() + run.bound_flips(), objective(&run)), (0, "7".into()));

    let mill = || textbook("paper_mill.lp");
    assert!(refusal(mill().basic(["fine", "waste_paper", "additives"])).contains("singular"));
    assert!(refusal(mill().basic(["glossy"])).contains("there is no variable \"glossy\""));
    assert!(refusal(mill().start_basis(outcome.basis().unwrap())).contains("(4, 3), and the model (2, 3)"));
}

#[test]
fn dictated_pivots_come_first_and_a_wrong_one_is_pointed_out() {
    let mill = || textbook("paper_mill.lp");
    let run = mill().pivot(Some("coarse"), None).run().unwrap();
    assert_eq!(moves(&run), ["coarse:s_coarse_demand", "fine:s_waste_paper"]);
    let wrong = mill().pivot(Some("fine"), Some("waste_paper")).run().unwrap();
    assert!(wrong.to_string().contains("The ratio test would have taken s_additives.") && objective(&wrong) == "180");
    assert!(refusal(mill().pivot(Some("fine"), Some("coarse_demand"))).contains("fine has a zero in the row of"));
    assert!(refusal(mill().pivot(Some("additives"), None)).contains("s_additives is basic already"));
}

#[test]
fn a_row_resumes_with_the_dual_method_and_a_variable_with_the_primal_one() {
    let row = textbook("paper_mill.lp").add_row("press: fine + coarse <= 62/3").run().unwrap();
    assert_eq!([objective(&row), numbers(row.values())], ["685/4", "13/2 85/6"]);
    assert_eq!(json(&row)["stages"][1]["steps"][0]["method"], "dual");
    // Its reduced cost is 12 - 10. It takes the 3 tonnes of waste paper that fine paper had.
    let variable = textbook("paper_mill.lp").add_variable("card: 12 + waste_paper + 20 additives").run().unwrap();
    assert_eq!([objective(&variable), numbers(variable.values())], ["186", "0 20 3"]);
    assert_eq!(json(&variable)["stages"][1]["steps"][0]["method"], "primal");
}

#[test]
fn a_faulty_addition_is_refused_with_its_place() {
    let cases = [
        ("fine + glossy <= 3", "expected one of fine, coarse at \"glossy\""),
        ("fine coarse <= 3", "expected + or - before \"coarse\""),
        ("fine + coarse", "expected <=, >= or ="),
        ("fine <=", "missing"),
        ("fine <= 1/0", "at \"/0\""),
        ("fine <> 1", "found <>"),
        ("additives: fine <= 1", "is taken"),
    ];
    for (row, cause) in cases {
        let message = refusal(textbook("paper_mill.lp").add_row(row));
        assert!(message.contains(row) && message.contains(cause), "{message}");
    }
    assert!(refusal(textbook("paper_mill.lp").add_variable("fine: 1")).contains("is taken"));
}

#[test]
fn limits_and_cancellation_are_endings() {
    let limited = textbook("klee_minty_6.lp").pivot_limit(5).run().unwrap();
    assert_eq!((limited.status(), limited.pivots(), limited.objective()), (Status::PivotLimit, 5, None));
    let endless = written("min\n x\nst\n 2 x - 2 y = 1\ngeneral\n x y\nend").cut_limit(0).node_limit(20);
    assert_eq!(endless.run().unwrap().status(), Status::NodeLimit);
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(textbook("beale.lp").cancel(&cancel).run().unwrap().status(), Status::Interrupted);
}

#[test]
fn crossed_bounds_and_an_empty_model_are_explained() {
    for &form in Form::ALL {
        let crossed = written("min\n x\nst\n x + y >= 0\nbounds\n 2 <= x <= 1\nend").form(form);
        assert_eq!(crossed.run().unwrap().status(), Status::Infeasible);
        assert_eq!(objective(&crate::explainer(&Model::new()).form(form).run().unwrap()), "0");
    }
}

#[test]
fn what_cannot_be_explained_is_refused_by_name() {
    let refused = |model: &Model| Explainer::new(&ExactModel::from(model)).err().unwrap().to_string();
    let mut model = Model::new();
    let x = model.continuous("x", 1..=2).unwrap();
    model.set_semi_continuous(x, true).unwrap();
    assert!(refused(&model).contains("semi-continuous variable \"x\""));
    model.add_sos("pick", SosKind::One, [(x, 1.0)]).unwrap();
    assert!(refused(&model).contains("set \"pick\""));
    (0..150).for_each(|_| assert!(model.binary("").is_ok()));
    assert!(refused(&model).contains("too large to explain: it has 151 variables"));
    assert!(refusal(textbook("beale.lp").method(Method::Dual).first_phase(FirstPhase::Auxiliary)).contains("primal"));
}

//! Every combination of choices, against the rational oracle and enumeration.

use secateur::explain::{Explainer, Explanation, FirstPhase, Form, Fraction, Method, Output, Rule, Status, View};
use serde_json::Value;

use crate::common::exact::{Truth, for_each_assignment, solve_lp, solve_mip};
use crate::common::{Dense, INF, Random, dot, generate, is_close, seeds};
use crate::{explainer, json, moves};

fn any_choices(dense: &Dense, random: &mut Random) -> Explainer<'static> {
    let chosen = explainer(&dense.model()).form(random.pick(Form::ALL)).pivot_rule(random.pick(Rule::ALL));
    let chosen = if random.chance(0.3) { chosen.long_steps() } else { chosen };
    match random.below(5) {
        0 => chosen.method(Method::Dual),
        1 => chosen.method(Method::Dual).first_phase(FirstPhase::ChangedObjective),
        _ => chosen.first_phase(random.pick(FirstPhase::ALL)),
    }
}

fn floats(named: Option<&[(String, Fraction)]>) -> Vec<f64> {
    named.unwrap().iter().map(|entry| entry.1.to_f64()).collect()
}

fn assert_agrees(run: &Explanation, dense: &Dense, truth: Truth, seed: u64) {
    match (truth, run.status()) {
        (Truth::Optimal(value), Status::Optimal) => {
            let x = floats(run.values());
            assert!(is_close(value, run.objective().unwrap().to_f64()), "seed {seed}: not {value}\n{run}");
            assert!(dense.admits(&x) && is_close(value, dot(&dense.cost, &x) + dense.constant), "seed {seed}\n{run}");
            assert!(x.iter().zip(&dense.integer).all(|(x, &integer)| !integer || x.fract() == 0.0), "seed {seed}");
        }
        (Truth::Unbounded, Status::Unbounded) => {
            let (ray, cone) = (floats(run.ray()), |&(l, u): &(f64, f64)| {
                (if l > -INF { 0.0 } else { l }, if u < INF { 0.0 } else { u })
            });
            let (bounds, sides) = (dense.bounds.iter().map(cone).collect(), dense.sides.iter().map(cone).collect());
            assert!(Dense { bounds, sides, ..dense.clone() }.admits(&ray), "seed {seed}\n{run}");
            assert!(dense.sign() * dot(&dense.cost, &ray) < 0.0, "seed {seed}\n{run}");
        }
        (Truth::Infeasible, Status::Infeasible) => {}
        _ => panic!("seed {seed}: the truth is {truth:?}\n{run}"),
    }
}

/// Each dual and reduced cost presses on a bound, and together they are worth the optimum.
fn assert_strong_duality(run: &Explanation, lp: &Dense, seed: u64) {
    let prices =
        floats(run.duals()).into_iter().zip(&lp.sides).chain(floats(run.reduced_costs()).into_iter().zip(&lp.bounds));
    let worth = prices.filter(|entry| entry.0 != 0.0).map(|(y, &(l, u))| y * if lp.sign() * y > 0.0 { l } else { u });
    assert!(is_close(run.objective().unwrap().to_f64(), worth.sum::<f64>() + lp.constant), "seed {seed}\n{run}");
}

#[test]
fn every_method_rule_form_and_first_phase_finds_the_true_answer() {
    for seed in seeds(1200) {
        let random = &mut Random::new(seed);
        let lp = generate::lp(random, 5);
        let truth = solve_lp(&lp);
        for _ in 0..4 {
            let run = any_choices(&lp, random).run().unwrap();
            assert_agrees(&run, &lp, truth, seed);
            if run.status() == Status::Optimal {
                assert_strong_duality(&run, &lp, seed);
            }
        }
    }
}

#[test]
fn added_rows_and_variables_give_the_answer_of_the_larger_model() {
    let sum = |prefix: char, a: &[f64]| (0..a.len()).map(|k| format!(" {:+} {prefix}{k}", a[k])).collect::<String>();
    for seed in seeds(800) {
        let random = &mut Random::new(seed);
        let mut lp = generate::lp(random, 4);
        let (cost, column) = (random.whole(-4, 4), generate::coefficients(random, lp.rows.len(), 0.7));
        let added = any_choices(&lp, random).add_variable(&format!("x{}: {cost}{}", lp.cost.len(), sum('r', &column)));
        lp.push_column(cost, (0.0, INF), false);
        lp.rows.iter_mut().zip(column).for_each(|(row, a)| row.push(a));
        let (row, side) = (generate::coefficients(random, lp.cost.len(), 0.7), random.whole(-3, 3));
        let (relation, sides) = random.pick(&[("<=", (-INF, side)), (">=", (side, INF)), ("=", (side, side))]);
        let run = added.add_row(&format!("{} {relation} {side}", sum('x', &row))).run().unwrap();
        lp.push_row(row, sides);
        assert_agrees(&run, &lp, solve_lp(&lp), seed);
        if run.status() == Status::Optimal {
            assert_strong_duality(&run, &lp, seed);
        }
    }
}

#[test]
fn cuts_and_branching_find_the_optimum_of_enumeration() {
    for seed in seeds(1000) {
        let random = &mut Random::new(seed);
        let mip = generate::unstructured_mip(random);
        let run = any_choices(&mip, random).cut_limit(random.pick(&[0, 1, 3, 8])).run().unwrap();
        assert_agrees(&run, &mip, solve_mip(&mip), seed);
    }
}

fn fraction(value: &Value) -> Fraction {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn a_gomory_cut_keeps_every_integer_point() {
    let mut cuts = 0;
    for seed in seeds(1000) {
        let random = &mut Random::new(seed);
        let mip = generate::unstructured_mip(random);
        let run = any_choices(&mip, random).cut_limit(2).node_limit(1).run().unwrap();
        let report: Value = serde_json::from_str(&run.render(Output::Json, &[]).unwrap()).unwrap();
        for cut in report["cuts"].as_array().unwrap() {
            let terms: Vec<f64> = cut["terms"].as_object().unwrap().values().map(|a| fraction(a).to_f64()).collect();
            let (sign, side) = if cut["lower"].is_null() { (-1.0, &cut["upper"]) } else { (1.0, &cut["lower"]) };
            for_each_assignment(&mip, &mut |x| {
                let mut fixed = Dense { cost: terms.iter().map(|a| sign * a).collect(), ..mip.clone() };
                (fixed.sense, fixed.constant) = (secateur::Sense::Minimize, 0.0);
                (0..x.len()).filter(|&j| mip.integer[j]).for_each(|j| fixed.bounds[j] = (x[j], x[j]));
                let mut lp = secateur::Lp::from(&fixed.model());
                assert_ne!(lp.solve(), secateur::LpStatus::Unbounded, "seed {seed}");
                assert!(
                    lp.objective().is_none_or(|least| least >= sign * fraction(side).to_f64() - 1e-7),
                    "seed {seed}"
                );
            });
            cuts += 1;
        }
    }
    assert!(cuts > 100, "only {cuts} cuts were tried");
}

#[test]
fn the_lexicographic_rule_and_the_perturbation_make_the_same_pivots_and_leave_no_tie() {
    for seed in seeds(600) {
        let random = &mut Random::new(seed);
        let (model, method) = (generate::lp(random, 6).model(), random.pick(Method::ALL));
        let [lexicographic, perturbed] = [Rule::Lexicographic, Rule::Perturbation]
            .map(|rule| explainer(&model).method(method).pivot_rule(rule).run().unwrap());
        assert_eq!(moves(&lexicographic), moves(&perturbed), "seed {seed}");
        // A perturbed distance to a bound is positive: where its number is 0, its first infinitesimal is.
        let text = perturbed.render(Output::Text, &[]).unwrap();
        let rooms = text.lines().filter_map(|line| line.strip_prefix("  s_r")?.split_whitespace().nth(1));
        assert!(rooms.clone().all(|room| room != "-"), "seed {seed}\n{text}");
    }
}

#[test]
fn each_step_moves_along_its_edge_and_its_dictionary_gives_its_values() {
    for seed in seeds(250) {
        let random = &mut Random::new(seed);
        let lp = generate::lp(random, 4);
        let run = any_choices(&lp, random).run().unwrap();
        Output::ALL.iter().filter(|&&o| o != Output::Svg).for_each(|&o| drop(run.render(o, View::ALL).unwrap()));
        for steps in json(&run)["stages"].as_array().unwrap().iter().map(|stage| stage["steps"].as_array().unwrap()) {
            for step in steps {
                let worth = |row: &Value| {
                    let terms = row["terms"].as_object().unwrap().iter();
                    terms.fold(fraction(&row["constant"]), |sum, (name, a)| {
                        sum + fraction(a) * fraction(&step["values"][name])
                    })
                };
                assert_eq!(worth(&step["dictionary"]["objective"]), fraction(&step["objective"]), "seed {seed}");
                for (name, row) in step["dictionary"]["rows"].as_object().unwrap() {
                    assert_eq!(worth(row), fraction(&step["values"][name]), "seed {seed}");
                }
            }
            let moves = steps.windows(2).filter(|pair| pair[0]["flips"].as_array().unwrap().is_empty());
            for [from, to] in
                moves.map(|pair| [0, 1].map(|k| &pair[k]["geometric"])).filter(|pair| pair[0]["step"].is_string())
            {
                for (name, value) in to["vertex"].as_object().unwrap() {
                    let moved = fraction(&from["step"]) * fraction(&from["direction"][name]);
                    assert_eq!(fraction(&from["vertex"][name]) + moved, fraction(value), "seed {seed}\n{run}");
                }
            }
        }
    }
}

#[test]
fn any_dictated_pivot_is_recovered_from() {
    let mut made = 0;
    for seed in seeds(1500) {
        let random = &mut Random::new(seed);
        let lp = generate::lp(random, 4);
        let (entering, leaving) = (format!("x{}", random.below(lp.cost.len())), format!("r{}", random.below(4)));
        match any_choices(&lp, random).pivot(Some(&entering), Some(&leaving)).run() {
            Ok(run) => {
                assert_agrees(&run, &lp, solve_lp(&lp), seed);
                made += 1;
            }
            Err(error) => assert!(error.to_string().contains("cannot be made"), "seed {seed}: {error}"),
        }
    }
    assert!(made > 150, "only {made} pivots could be made");
}

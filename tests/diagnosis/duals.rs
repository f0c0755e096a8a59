//! The dual LP, the check of duals, their file, and rays.

use secateur::diagnose::Diagnosis;
use secateur::{Model, Options};

use crate::common::exact::{Truth, solve_lp};
use crate::common::{Dense, INF, Random, dot, generate, is_close, seeds};
use crate::{dense, solvable_lps, textbook};

#[test]
fn the_dual_lp_has_the_same_optimum_and_its_solution_passes_as_duals() {
    for seed in seeds(600) {
        let lp = generate::lp(&mut Random::new(seed), 4);
        let model = lp.model();
        let dual = Diagnosis::new(&model).dual_model().unwrap();
        match (solve_lp(&lp), solve_lp(&dense(&dual))) {
            (Truth::Optimal(a), Truth::Optimal(b)) => {
                assert!(is_close(a, b) && dual.sense() != lp.sense, "seed {seed}")
            }
            (Truth::Unbounded, Truth::Infeasible) | (Truth::Infeasible, Truth::Unbounded | Truth::Infeasible) => {
                continue;
            }
            pair => panic!("seed {seed}: {pair:?}"),
        }
        let (x, y) = (model.solve().unwrap(), dual.solve().unwrap());
        let of_row = |i| {
            ["", "_lower", "_upper"].iter().filter_map(|end| y.solution()?.get(dual.var(&format!("r{i}{end}"))?)).sum()
        };
        let duals: Vec<f64> = (0..lp.rows.len()).map(of_row).collect();
        let check = Diagnosis::new(&model).check_duals(x.solution().unwrap(), &duals).unwrap();
        assert!(check.feasible && check.complementary, "seed {seed}: {check:?}");
    }
}

#[test]
fn duals_pass_exactly_when_they_are_worth_the_optimum() {
    let mut refused = 0;
    for (seed, lp, value) in solvable_lps(1000).filter(|entry| !entry.1.rows.is_empty()) {
        let (model, random) = (lp.model(), &mut Random::new(seed));
        let outcome = model.solve().unwrap();
        let mut duals: Vec<f64> = model.rows().map(|row| outcome.dual(row).unwrap()).collect();
        duals[random.below(lp.rows.len())] += random.whole(-1, 1);
        let reduced = (0..lp.cost.len()).map(|j| lp.cost[j] - dot(&lp.column(j), &duals));
        let prices =
            duals.iter().copied().zip(&lp.sides).chain(reduced.zip(&lp.bounds)).filter(|entry| entry.0.abs() > 1e-9);
        let worth = lp.constant + prices.map(|(y, &(l, u))| y * if lp.sign() * y > 0.0 { l } else { u }).sum::<f64>();

        let check = Diagnosis::new(&model).check_duals(outcome.solution().unwrap(), &duals).unwrap();
        assert_eq!(check.feasible, worth.is_finite(), "seed {seed}");
        assert!(!check.feasible || is_close(worth, check.objective), "seed {seed}");
        assert_eq!(check.feasible && check.complementary, is_close(value, worth), "seed {seed}");
        refused += usize::from(check.feasible && !check.complementary);
    }
    assert!(refused > 50);
}

#[test]
fn a_file_of_duals_reads_back_and_a_faulty_one_names_its_line() {
    let (model, folder) = (textbook("paper_mill.lp"), tempfile::tempdir().unwrap());
    let (path, duals) = (folder.path().join("mill.duals"), [0.1 + 0.2, 0.0, -1e-30]);
    model.write_duals(&path, &duals).unwrap();
    assert_eq!(model.read_duals(&path).unwrap(), duals);
    assert!(model.write_duals(&path, &[1.0]).is_err() && model.write_duals(&path, &[f64::NAN; 3]).is_err());
    let faults = [
        ("additives 1\nfine 3", ":2: the model has no row \"fine\""),
        ("additives nan", ":1: expected a row and a finite dual"),
        ("additives 1\nadditives 2", ":2: \"additives\" already has another dual"),
        ("# secateur duals, version 2", "only version 1"),
        ("\n", "empty"),
    ];
    for (text, cause) in faults {
        std::fs::write(&path, text).unwrap();
        let message = model.read_duals(&path).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_model_that_is_no_lp_is_refused_by_name_unless_it_is_relaxed() {
    let mut model = textbook("gomory.lp");
    let refusal = |model: &Model| Diagnosis::new(model).dual_model().unwrap_err().to_string();
    assert!(refusal(&model).contains("integer variable \"benches\""));
    let relaxed = Diagnosis::new(&model).options(Options::default().set("relax", true).unwrap()).dual_model().unwrap();
    assert!(is_close(relaxed.solve().unwrap().objective().unwrap(), 33.4));
    let (on, sheds) = (model.binary("on").unwrap(), model.var("sheds").unwrap());
    model.add_indicator("cap", on, true, sheds.leq(1)).unwrap();
    assert!(refusal(&model).contains("indicator \"cap\""));
}

#[test]
fn a_feasible_lp_has_a_ray_exactly_if_it_is_unbounded() {
    for seed in seeds(1500) {
        let lp = generate::lp(&mut Random::new(seed), 5);
        let (truth, ray) = (solve_lp(&lp), Diagnosis::new(&lp.model()).ray().unwrap());
        assert!(truth == Truth::Infeasible || ray.is_some() == (truth == Truth::Unbounded), "seed {seed}");
        let Some(ray) = ray else { continue };
        let mut steps = vec![0.0; lp.cost.len()];
        ray.entries().iter().for_each(|&(var, step)| steps[var.index()] = step);
        let homogeneous = |ends: &[(f64, f64)]| {
            ends.iter().map(|&(l, u)| (if l > -INF { 0.0 } else { l }, if u < INF { 0.0 } else { u })).collect()
        };
        assert!(
            Dense { bounds: homogeneous(&lp.bounds), sides: homogeneous(&lp.sides), ..lp.clone() }.admits(&steps),
            "seed {seed}"
        );
        assert!(is_close(dot(&lp.cost, &steps), ray.rate()) && lp.sign() * ray.rate() < 0.0, "seed {seed}");
    }
}

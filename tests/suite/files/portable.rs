//! The portable form, as we read it back. `peers` has other solvers read it.

use secateur::{Bounds, Format, Model, Sense, SosKind, Status};

use super::dialects::in_file;
use super::read_lp;
use crate::common::exact::{Truth, solve_mip};
use crate::common::{Dense, Random, dot, generate, is_close, linear, seeds};

const NAMES: [&str; 24] = [
    "größe",
    "数量",
    "a b",
    "a_b",
    "x[a-b]",
    "2x",
    "e1",
    "E",
    "end",
    "inf",
    "free",
    "RHS",
    "BOUNDS",
    "MARKER",
    "obj",
    "obj#constant",
    "$5",
    "a/b",
    ".5",
    "(a",
    "st",
    "MAX",
    "x",
    "exactly8",
];

fn name(random: &mut Random, is_taken: impl Fn(&str) -> bool) -> String {
    let name = random.pick(&NAMES).repeat(random.pick(&[1, 1, 1, 1, 70]));
    if is_taken(&name) { String::new() } else { name }
}

/// With names that some reader refuses or misreads.
fn awkwardly_named(dense: &Dense, random: &mut Random) -> Model {
    let mut model = Model::new();
    model.set_name(name(random, |_| false));
    for (&(lower, upper), &integer) in dense.bounds.iter().zip(&dense.integer) {
        let (lower, upper) =
            if integer && random.chance(0.5) { (lower.ceil() - 0.5, upper.floor() + 0.5) } else { (lower, upper) };
        let name = name(random, |name| model.var(name).is_some());
        let var = model.continuous(name, lower..=upper).unwrap();
        model.set_integer(var, integer).unwrap();
    }
    let vars: Vec<_> = model.vars().collect();
    model.set_objective(dense.sense, linear(&vars, &dense.cost) + dense.constant).unwrap();
    for (row, &(lower, upper)) in dense.rows.iter().zip(&dense.sides) {
        let name = name(random, |name| model.row(name).is_some());
        model.add_row(name, linear(&vars, row).within(Bounds::new(lower, upper))).unwrap();
    }
    model
}

/// Four integers and a binary with a set, an indicator and a semi-integer, and the optimum by enumeration.
fn with_logic(random: &mut Random) -> (Model, Truth) {
    let mut dense =
        Dense { sense: random.pick(&[Sense::Minimize, Sense::Maximize]), constant: 0.5, ..Dense::default() };
    let (on, size) = (random.pick(&[(2.0, 3.0), (-2.0, -1.0), (-1.0, 2.0)]), 1 + random.below(2));
    [on, (-2.0, 3.0), (0.0, 3.0), (-2.0, 0.0), (0.0, 1.0)]
        .into_iter()
        .for_each(|bounds| dense.push_column(random.whole(-4, 4), bounds, true));
    let (mut row, value) = (generate::coefficients(random, 5, 0.8), random.chance(0.5));
    row[0] = 1.0;
    let sides = random.pick(&[(-1.0, 1.0), (2.0, 2.0), (-1e30, -3.0), (4.0, 1e30)]);
    let mut model = awkwardly_named(&dense, random);
    let vars: Vec<_> = model.vars().collect();
    model.set_bounds(vars[4], 0..=1).unwrap();
    model.set_semi_continuous(vars[0], true).unwrap();
    let members = (0..4).map(|j| (vars[j], j as f64));
    model.add_sos(name(random, |_| false), [SosKind::One, SosKind::Two][size - 1], members).unwrap();
    model
        .add_indicator(name(random, |_| false), vars[4], value, linear(&vars, &row).within(sides.0..=sides.1))
        .unwrap();
    let points = (0..6usize.pow(5)).map(|code| Vec::from_iter((0..5).map(|j| (code / 6usize.pow(j) % 6) as f64 - 2.0)));
    let is_solution = |x: &Vec<f64>| {
        let nonzeros: Vec<usize> = (0..4).filter(|&j| x[j] != 0.0).collect();
        (0..5).all(|j| (dense.bounds[j].0..=dense.bounds[j].1).contains(&x[j]) || j == 0 && x[0] == 0.0)
            && nonzeros.last().is_none_or(|last| last - nonzeros[0] < size)
            && ((x[4] == 1.0) != value || (sides.0..=sides.1).contains(&dot(&row, x)))
    };
    let best = points
        .filter(is_solution)
        .map(|x| dense.sign() * (dot(&dense.cost, &x) + dense.constant))
        .min_by(f64::total_cmp);
    (model, best.map_or(Truth::Infeasible, |best| Truth::Optimal(dense.sign() * best)))
}

/// A model that takes some restating, and its answer.
pub fn sample(seed: u64) -> (Model, Truth) {
    let random = &mut Random::new(seed);
    let mut dense = match seed % 8 {
        0 | 1 => return with_logic(random),
        2 | 3 => generate::lp(random, 6),
        4 => generate::structured_mip(random),
        _ => generate::unstructured_mip(random),
    };
    dense.constant = random.pick(&[0.0, 7.5, -100.0]);
    let mut truth = solve_mip(&dense);
    match random.below(20) {
        0 => (dense.bounds[0], truth) = ((3.0, 1.0), Truth::Infeasible),
        1 => truth = (dense.push_row(vec![1.0; dense.cost.len()], (2.0, 1.0)), Truth::Infeasible).1,
        2 | 3 => dense.push_row(vec![1.0; dense.cost.len()], (-1e30, 1e30)),
        _ => {}
    }
    (awkwardly_named(&dense, random), truth)
}

/// What the optimum is multiplied by in this format.
pub fn sign_in(format: Format, model: &Model) -> f64 {
    if format == Format::PortableMps && model.sense() == Sense::Maximize { -1.0 } else { 1.0 }
}

fn written(model: &Model, format: Format) -> secateur::Result<String> {
    in_file("", |path| model.write_as(path, format).map(|()| std::fs::read_to_string(path).unwrap()))
}

#[test]
fn the_portable_form_is_plain_and_has_the_same_optimum() {
    for (seed, format) in seeds(240).flat_map(|seed| [(seed, Format::PortableMps), (seed, Format::PortableLp)]) {
        let (model, truth) = sample(seed);
        let text = written(&model, format).unwrap();
        let back = read_lp(&text).unwrap();
        assert!(text.is_ascii() && !text.contains("OBJSENSE") && back.objective().constant() == 0.0, "{text}");
        assert!(back.sos_sets().is_empty() && back.indicators().is_empty(), "{text}");
        let outcome = secateur::Solver::new(&back).options(&crate::mixed_integer::exact_options()).solve().unwrap();
        match (truth, outcome.status()) {
            (Truth::Optimal(value), Status::Optimal) => {
                assert!(is_close(sign_in(format, &model) * value, outcome.objective().unwrap()), "seed {seed}\n{text}");
                let own = model.solution(outcome.solution().unwrap().values()[..model.num_vars()].to_vec()).unwrap();
                assert!(model.check(&own, &Default::default()).unwrap().feasible, "seed {seed}\n{text}");
            }
            (Truth::Infeasible, Status::Infeasible) | (Truth::Unbounded, Status::Unbounded) => {}
            other => panic!("seed {seed}: {other:?}\n{text}"),
        }
    }
}

#[test]
fn logic_over_a_variable_without_bounds_has_no_portable_form() {
    for (rest, owner) in [
        (" i: b = 1 -> x <= 3", "the indicator \"i\""),
        ("sos\n s: S1:: b:1 x:2", "the set \"s\""),
        ("bounds\n x >= 2\nsemi\n x", "a semi-continuous variable"),
    ] {
        let model = read_lp(&format!("min\n x + b\nst\n{rest}\nbin\n b\nend")).unwrap();
        let error = written(&model, Format::PortableLp).unwrap_err().to_string();
        assert!(error.contains(owner) && error.contains("\"x\" needs finite bounds"), "{error}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn convert_writes_the_portable_form_and_says_that_it_negates() {
    let convert = |format| crate::command_line::run(&["convert", "instances/knapsack.lp", "-", "--portable", format]);
    let model = Model::read("instances/knapsack.lp").unwrap();
    let (code, out, err) = convert("--format=mps");
    assert!(code == 0 && out == written(&model, Format::PortableMps).unwrap() && err.contains("negated"), "{err}");
    assert_eq!(convert("--format=lp"), (0, written(&model, Format::PortableLp).unwrap(), String::new()));
    assert_eq!(convert("--format=fixed-mps").0, 2);
}

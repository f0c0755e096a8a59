//! What is proved is true.

use secateur::certificate::Prover;
use secateur::exact::{Claim, ExactModel};
use secateur::{Cancel, Model, Options};

use crate::common::exact::{Truth, solve_lp, solve_mip};
use crate::common::{Dense, Random, generate, is_close, seeds};
use crate::{prove, read};

/// Proves it from a solve, or for odd seeds from nothing. Returns the certificate's text.
fn check(dense: &Dense, truth: Truth, seed: u64) -> String {
    let (model, nothing) = (ExactModel::from(&dense.model()), Model::new().solve().unwrap());
    let mut options = Options::default();
    options.set("cuts.root_rounds", [0, 100, 100][seed as usize % 3]).unwrap();
    let prover = Prover::new(&model).options(&options);
    let certificate = if seed % 2 == 1 { prover.outcome(&nothing) } else { prover }.prove();
    let certificate = certificate.unwrap_or_else(|reason| panic!("seed {seed}: {reason}"));
    match (certificate.claim(), truth) {
        (Claim::Optimal { nearest, .. }, Truth::Optimal(value)) if is_close(value, *nearest) => {}
        (Claim::Infeasible, Truth::Infeasible) | (Claim::Unbounded, Truth::Unbounded) => {}
        (claim, _) => panic!("seed {seed}: {claim}, and not {truth:?}"),
    }
    String::from_utf8_lossy(certificate.as_bytes()).into()
}

#[test]
fn a_random_lp_gets_a_proof_of_its_true_answer() {
    let prove = |seed| {
        let lp = generate::lp(&mut Random::new(seed), 6);
        check(&lp, solve_lp(&lp), seed)
    };
    let texts: Vec<_> = seeds(600).map(prove).collect();
    assert!(["RTP infeas", "RAY", "best"].iter().all(|kind| texts.iter().any(|text| text.contains(kind))));
}

#[test]
fn a_random_mip_gets_a_proof_of_its_true_answer() {
    let prove = |seed| {
        let generate = if seed % 5 < 2 { generate::structured_mip } else { generate::unstructured_mip };
        let mip = generate(&mut Random::new(seed));
        check(&mip, solve_mip(&mip), seed)
    };
    let texts: Vec<_> = seeds(400).map(prove).collect();
    assert!(["{ uns", "{ rnd", "{ sol"].iter().all(|reason| texts.iter().any(|text| text.contains(reason))));
}

#[test]
fn the_textbook_models_have_their_known_answers() {
    for (name, claim) in [
        ("paper_mill.lp", "the optimum is 180"),
        ("equalities.lp", "the optimum is 83/85,"),
        ("beale.lp", "the optimum is 1/20,"),
        ("klee_minty_6.lp", "the optimum is 15625"),
        ("infeasible.lp", "the model is infeasible"),
        ("unbounded.lp", "the model is unbounded"),
    ] {
        let proved = prove(&ExactModel::read(format!("instances/textbook/{name}")).unwrap()).claim().to_string();
        assert!(proved.starts_with(claim), "{name}: {proved}");
    }
}

fn objective(text: &str) -> String {
    match prove(&read(text)).claim() {
        Claim::Optimal { objective, .. } => objective.clone(),
        other => other.status().into(),
    }
}

#[test]
fn the_claim_is_about_the_decimals_as_they_are_written() {
    let zeros = "0".repeat(24);
    let (above_one, fraction) = (format!("1.{zeros}1"), format!("1{zeros}1/1{zeros}0"));
    assert_eq!(objective(&format!("min\n x\nst\n x >= 1\n x >= {above_one}\nend")), fraction);
    assert_eq!(objective(&format!("max\n x + {above_one} y\nst\n x + y <= 1\nend")), fraction);
    assert_eq!(objective(&format!("min\n x\nst\n x + y <= 1\n x + y >= {above_one}\nend")), "infeasible");
    assert_eq!(objective(&format!("max\n {above_one} x - y\nst\n x - y <= 1\nend")), "unbounded");
    assert_eq!(objective(&format!("min\n x\nst\n x >= {above_one}\ngeneral\n x\nend")), "2");
    // In floating point this row's coefficient is not zero, and its side is not 0.3.
    assert_eq!(objective("max\n x + 0.1\nst\n x + 0.1 y + 0.2 y - 0.3 y - 0.1 <= 0.2\nbounds\n y free\nend"), "2/5");
    let ranged = "ROWS\n N c\n G r\nCOLUMNS\n x c -1 r 0.1\n x r 0.2\nRHS\n b r 0.1\nRANGES\n b r 2D-1\nENDATA";
    assert_eq!(objective(ranged), "-1");
}

#[test]
fn odd_models_get_proofs() {
    for (text, answer) in [
        ("min\nend", "0"),
        ("min\n x\nbounds\n 2 <= x <= 1\nend", "infeasible"),
        ("min\n x\nst\n 0 x >= 1\nend", "infeasible"),
        ("min\n x\nbounds\n 2.2 <= x <= 2.7\ngeneral\n x\nend", "infeasible"),
        ("min\n - x\nst\n 2 x - 2 y = 1\ngeneral\n x y\nend", "infeasible"),
        ("max\n x\nst\n 3 x - 7 y = 1\ngeneral\n x y\nend", "unbounded"),
        ("min\n 1e-300 x\nst\n 1e-300 x + 1e19 y >= 0\nend", "0"),
    ] {
        assert_eq!(objective(text), answer, "{text}");
    }
}

#[test]
fn cuts_are_proved_and_shrink_the_tree() {
    let mut text = String::from("min\n");
    let demands = [13, 7, 22, 9, 17, 4, 25, 11, 8, 19];
    (0..10).for_each(|t| text += &format!(" + 47 y{t} + s{t}"));
    text += "\nst\n";
    for (t, demand) in demands.iter().enumerate() {
        let stock = if t == 0 { String::new() } else { format!("+ s{}", t - 1) };
        text += &format!(" x{t} - s{t} {stock} = {demand}\n x{t} - 200 y{t} <= 0\n");
    }
    text += &format!("binary\n{}\nend", (0..10).map(|t| format!(" y{t}")).collect::<String>());
    // Wagner and Whitin's recursion gives the optimum.
    let mut best = vec![0];
    for end in 1..=10 {
        let cost = |start: usize| best[start] + 47 + (start..end).map(|t| demands[t] * (t - start)).sum::<usize>();
        best.push((0..end).map(cost).min().unwrap());
    }
    let (model, mut options) = (read(&text), Options::default());
    let (with, without) =
        (prove(&model), Prover::new(&model).options(options.set("cuts.root_rounds", 0).unwrap()).prove().unwrap());
    assert_eq!((with.claim(), with.claim().to_string()), (without.claim(), format!("the optimum is {}", best[10])));
    assert!(2 * with.nodes() < without.nodes(), "{} and {}", with.nodes(), without.nodes());
}

#[test]
fn a_missing_proof_has_its_reason() {
    let reason = |prover: Prover| prover.prove().unwrap_err().to_string();
    let sets = ExactModel::read("tests/data/formats/lp_sos.lp").unwrap();
    assert!(reason(Prover::new(&sets)).contains("no sets"));
    let (model, cancel) = (ExactModel::read("instances/knapsack.lp").unwrap(), Cancel::new());
    assert!(
        reason(Prover::new(&model).options(Options::default().set("time_limit", 0).unwrap())).contains("time limit")
    );
    cancel.cancel();
    assert!(reason(Prover::new(&model).cancel(&cancel)).contains("interrupted"));
}

//! A certificate that no longer proves its claim is rejected.

use secateur::exact::{Claim, ExactModel};

use crate::common::{Random, generate, seeds};
use crate::{prove, read};

const MODEL: &str = include_str!("../data/certificates/model.lp");
const PROOF: &str = include_str!("../data/certificates/model.vipr");

fn verdict(model: &str, proof: &str) -> String {
    read(model).verify_from(proof.as_bytes(), "proof").map_or_else(|error| error.to_string(), |claim| claim.to_string())
}

#[test]
fn a_proof_that_another_wrote_is_accepted() {
    assert_eq!(verdict(MODEL, PROOF), "the optimum is 2");
}

#[test]
fn a_range_proves_what_its_two_ends_do() {
    let without_solution = "RTP range 3/2 inf SOL 0 DER 1 half G 3/2 OBJ { lin 1 3 1/2 } -1";
    let head = PROOF.split("RTP").next().unwrap();
    for (proof, expected) in [
        (PROOF.replace("range 2 2", "range 2 inf"), "the optimum is 2"),
        (PROOF.replace("range 2 2", "range 1 5"), "the optimum is between 1 and 2"),
        (PROOF.replace("range 2 2", "range -inf 2"), "the optimum, if there is one, is at most 2"),
        (format!("{head}RTP range -inf inf SOL 0 DER 0"), "nothing is claimed of the optimum"),
        (format!("{head}{without_solution}"), "the optimum, if there is one, is at least 3/2"),
    ] {
        assert_eq!(verdict(MODEL, &proof), expected);
    }
    assert!(
        verdict(MODEL, &format!("{head}{}", without_solution.replace("range 3/2", "range 2")))
            .contains("not its claim")
    );
    assert!(
        verdict(MODEL, &PROOF.replace("range 2 2", "range -inf 2").replace("whole G 2", "whole G 3"))
            .contains("does not follow")
    );
    let (model, head) =
        ("max\n x + 10\nst\n x <= 4\nend", "VER 1.0 VAR 1 x INT 0 OBJ max 1 0 1 CON 2 1 l G 0 OBJ u L 4 OBJ RTP range");
    for (rest, expected) in [
        ("-inf 5 SOL 0 DER 1 d L 5 OBJ { lin 1 1 1 } -1", "is at most 15"),
        ("1 inf SOL 1 s 1 0 3 DER 0", "is at least 13"),
        ("-inf 3 SOL 0 DER 1 d L 4 OBJ { lin 1 1 1 } -1", "not its claim"),
        ("-inf 2 SOL 1 s 1 0 3 DER 0", "does not have the value"),
    ] {
        assert!(verdict(model, &format!("{head} {rest}")).contains(expected), "{rest}");
    }
}

#[test]
fn global_may_end_a_derivation_or_name_the_next() {
    let marked = PROOF.replace("} -1", "} -1 global").replace("} 11", "} 11 global % remark");
    for proof in
        [marked.replace("\ndown", "\nglobal"), marked.replace("\ndown", " down"), PROOF.replace("\ndown", " global")]
    {
        assert_eq!(verdict(MODEL, &proof), "the optimum is 2", "{proof}");
    }
}

#[test]
fn each_kind_of_false_step_is_named() {
    for (old, new, cause) in [
        ("range 2 2", "range 1 1", "does not have the value"),
        ("range 2 2", "range 3 inf", "does not have the value"),
        ("range 2 2", "range -inf 1", "does not have the value"),
        ("SOL 1\nbest 3 0 1 1 1 2 1.5", "SOL 0", "gives no solution"),
        ("12 8 } -1", "12 8 } -1 global global", "the end of the file"),
        ("RTP range 2 2", "RTP infeas", "and gives one"),
        ("2 1.5", "2 1.6", "breaks the constraint \"c\""),
        ("0 1 1 1 2 1.5", "0 1/2 1 3/2 2 1", "a fractional value"),
        ("better L 1", "better L 0", "\"better\" does not follow"),
        ("3 1/2 7 -1", "3 1/3 7 -1", "\"half\" does not follow"),
        ("3 1/2 7 -1", "3 1/2 7 1", "wrong sign"),
        ("3 1/2 7 -1", "3 1/2 9 -1", "an earlier constraint"),
        ("3 1/2 7 -1", "3 1/0 7 -1", "expected a number"),
        ("whole G 2", "whole G 3", "\"whole\" does not follow"),
        ("rnd 1 9 1", "rnd 1 9 1/2", "fractional values"),
        ("rnd 1 9 1", "rnd 1 2 1", "fractional values"),
        ("up G 1", "up G 2", "do not cover"),
        ("uns 11 7 12 8", "uns 12 7 11 8", "a branch is missing"),
        ("uns 11 7 12 8", "uns 11 7 11 7", "do not cover"),
        ("uns 11 7 12 8", "lin 1 11 1", "a branch is missing"),
        ("uns 11 7 12 8", "asm", "a branch is missing"),
        ("both G 2", "both G 1", "not its claim"),
        ("7 -1 } 10", "7 -1 } 9", "after its last use"),
        ("DER 8", "DER 9", "the file ends"),
        ("12 8 } -1", "12 8 } -1 more", "the end of the file"),
    ] {
        assert!(PROOF.contains(old), "{old}");
        let verdict = verdict(MODEL, &PROOF.replace(old, new));
        assert!(verdict.starts_with("proof:") && verdict.contains(cause), "{new}: {verdict}");
    }
}

#[test]
fn a_proof_for_another_model_is_rejected() {
    for (old, new, cause) in [
        (">= 3", ">= 2.999999999999999999999", "\"a\" is not one of the model's"),
        ("= 2.5", "<= 2.5", "\"c\" is not one of the model's"),
        ("General", " d: x <= 7\nGeneral", "leaves out the model's row \"d\""),
        ("General", "Bounds\n z free\nGeneral", "\"lz\" is not one of the model's"),
        (" x y\n", " x\n", "\"y\" is an integer"),
        ("cost: x", "cost: 2 x", "objective is not the model's"),
        ("Minimize", "Maximize", "the other sense"),
        ("y + z", "y + z + w", "the model has 4"),
    ] {
        let verdict = verdict(&MODEL.replace(old, new), PROOF);
        assert!(verdict.contains(cause), "{new}: {verdict}");
    }
}

#[test]
fn a_ray_must_stay_feasible_and_improve() {
    let model = "max\n x\nst\n x - y <= 1\nend";
    let proof = String::from_utf8(prove(&read(model)).as_bytes().into()).unwrap();
    let with = |ray: &str| verdict(model, &format!("{}RAY {ray}", proof.split("RAY").next().unwrap()));
    assert_eq!(with("2 0 1 1 2"), "the model is unbounded");
    assert!(with("1 0 1").contains("leaves the constraint") && with("1 1 1").contains("does not improve"));
}

/// A change may leave a valid proof, as when a bound is weakened that had room. It must never prove something false.
#[test]
fn a_changed_number_or_a_lost_line_never_proves_another_claim() {
    let (mut rejected, mut tried) = (0, 0);
    for seed in seeds(60) {
        let random = &mut Random::new(seed);
        let model = ExactModel::from(&generate::structured_mip(random).model());
        let certificate = prove(&model);
        let text = std::str::from_utf8(certificate.as_bytes()).unwrap();
        for _ in 0..40 {
            let mut words: Vec<&str> = text.split_whitespace().collect();
            let numbers: Vec<usize> = (0..words.len()).filter(|&k| !words[k].contains(char::is_alphabetic)).collect();
            words[random.pick(&numbers)] = random.pick(&["0", "1", "-1", "2", "7/2", "1000"]);
            match model.verify_from(words.join(" ").as_bytes(), "proof") {
                Ok(Claim::Range { lower, upper, .. }) => {
                    let Claim::Optimal { objective, .. } = certificate.claim() else { panic!("seed {seed}") };
                    let value = |text: &str| text.parse::<dashu_ratio::RBig>().unwrap();
                    assert!(lower.is_none_or(|end| value(&end) <= value(objective)), "seed {seed}");
                    assert!(upper.is_none_or(|end| value(&end) >= value(objective)), "seed {seed}");
                }
                Ok(claim) => assert_eq!(&claim, certificate.claim(), "seed {seed}"),
                Err(_) => rejected += 1,
            }
            tried += 1;
        }
        for line in text.lines().filter(|line| line.contains('{')).take(20) {
            assert!(model.verify_from(text.replace(line, "").as_bytes(), "proof").is_err(), "seed {seed}");
        }
    }
    assert!(2 * rejected > tried, "{rejected} of {tried}");
}

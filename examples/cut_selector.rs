//! A cut selector of one's own, and an experiment that tells whether it is any better.
//!
//! `cargo run --release --example cut_selector -- [FOLDER OF MODELS] [FOLDER FOR RESULTS]`

use secateur::lab::{Experiment, Plan};
use secateur::plugin::{CutSelectorContext, PluginResult};

const MAX_CUTS: usize = 50;
const MAX_PARALLELISM: f64 = 0.3;

/// Scores by a weighted sum, and takes the best cuts that are nearly orthogonal to those taken before.
fn select(context: &mut CutSelectorContext) -> PluginResult<Vec<usize>> {
    let cuts = context.candidates();
    let scores = Vec::from_iter(cuts.iter().map(|cut| {
        let features = context.features(cut);
        let depth = features.incumbent_distance.unwrap_or(features.efficacy);
        0.5 * (features.efficacy + depth) + 0.1 * (features.objective_parallelism + features.integer_support)
    }));
    let mut order = Vec::from_iter(0..cuts.len());
    order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let mut chosen: Vec<usize> = Vec::new();
    for k in order {
        context.charge(cuts[k].terms().len() * (1 + chosen.len()));
        if chosen.iter().all(|&other| cuts[k].parallelism(&cuts[other]) <= MAX_PARALLELISM) {
            chosen.push(k);
        }
        if chosen.len() == MAX_CUTS {
            break;
        }
    }
    Ok(chosen)
}

const PLAN: &str = r#"
version = 1
name = "A weighted sum as the score of a cut"
instances = ["."]
seeds = 2
options.work_limit = 1e9

[strategy.built_in]

[strategy.weighted_sum]
plugin = "weighted_sum"
"#;

fn main() -> secateur::Result<()> {
    let argument = |place, usual: &str| std::env::args_os().nth(place).unwrap_or(usual.into());
    let plan = Plan::parse(PLAN, argument(1, "instances/experiment"))?;
    let folder = argument(2, "cut_selector-results");
    let report = Experiment::new(&plan, &folder)
        // Change the version with the code, so that the old results are not reused.
        .plugin("weighted_sum", "1", |solver, _| Ok(solver.cut_selector("weighted_sum", select).solve()?))
        .run()?;
    print!("{report}");
    report.write(folder)
}

#[test]
fn the_selector_keeps_its_limits_and_the_optimum() {
    let (model, mut rounds) = (secateur::Model::read("instances/experiment/lots1.lp").unwrap(), 0);
    let checked = |context: &mut CutSelectorContext| {
        let (chosen, cuts) = (select(context)?, context.candidates());
        assert!((1..=MAX_CUTS).contains(&chosen.len()));
        assert!(chosen[1..].iter().all(|&k| cuts[k].parallelism(&cuts[chosen[0]]) <= MAX_PARALLELISM));
        rounds += 1;
        Ok(chosen)
    };
    let outcome = secateur::Solver::new(&model).cut_selector("weighted_sum", checked).solve().unwrap();
    let line = format!("=opt= lots1 {}\n", outcome.objective().unwrap().round());
    assert!(rounds > 0 && include_str!("../instances/experiment.solu").contains(&line), "{line}");
}

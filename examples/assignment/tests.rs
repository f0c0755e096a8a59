use crate::common::{Random, assert_refused, seeds, solve_sample, test_run};
use crate::formulation::solve;
use crate::reader::{Agent, Instance, read};

fn cost(instance: &Instance, agents: &[usize]) -> Option<f64> {
    let load = |agent: usize| {
        (0..instance.jobs)
            .filter(|&job| agents[job] == agent)
            .map(|job| instance.agents[agent].weights[job])
            .sum::<usize>()
    };
    let fits = (0..instance.agents.len()).all(|agent| load(agent) <= instance.agents[agent].capacity);
    fits.then(|| (0..instance.jobs).map(|job| instance.agents[agents[job]].costs[job]).sum())
}

#[test]
fn it_costs_as_little_as_enumeration() {
    let (mut branched, mut infeasible) = (0, 0);
    for seed in seeds(300) {
        let random = &mut Random::new(seed);
        let (count, jobs) = if seed % 10 == 0 { (1 + random.below(3), random.below(4)) } else { (3, 9) };
        let agent = |_| {
            let weights: Vec<usize> = (0..jobs).map(|_| 1 + random.below(20)).collect();
            let costs = weights.iter().map(|&weight| 25.0 - weight as f64 + random.below(6) as f64).collect();
            Agent { capacity: weights.iter().sum::<usize>() * (60 + random.below(40)) / 100 / count, costs, weights }
        };
        let instance = Instance { jobs, agents: (0..count).map(agent).collect() };
        let digits = |code: usize| (0..jobs as u32).map(|job| code / count.pow(job) % count).collect::<Vec<_>>();
        let least =
            (0..count.pow(jobs as u32)).filter_map(|code| cost(&instance, &digits(code))).min_by(f64::total_cmp);
        let (outcome, agents) = solve(&instance, &test_run(seed, &[])).unwrap();
        assert_eq!(
            (outcome.bound(), agents.map(|agents| cost(&instance, &agents).unwrap())),
            (least, least),
            "seed {seed}"
        );
        (branched, infeasible) =
            (branched + usize::from(outcome.statistics().nodes > 1), infeasible + usize::from(least.is_none()));
    }
    assert!(branched > 0 && infeasible > 0, "{branched} branched, {infeasible} infeasible");
}

#[test]
fn the_sample_is_solved() {
    let (instance, objective, agents) = solve_sample("assignment.txt", read, solve);
    assert_eq!(cost(&instance, &agents), Some(objective));
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    assert_refused(
        read,
        &[
            ("1 2\n3 4\n5 x\n9", "file:3: the weight of job 2 for agent 1"),
            ("1 2\n3 4\n5 6", "ends before the capacity of agent 1"),
        ],
    );
}

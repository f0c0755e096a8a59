//! OR-Library's format: the numbers of agents and jobs, the costs, the weights and the capacities.

use crate::common::{BadInput, Text};

/// The knapsacks are solved by dynamic programming, with a cell for each job and unit of capacity.
const MAX_CELLS: usize = 100_000_000;

pub struct Instance {
    pub jobs: usize,
    pub agents: Vec<Agent>,
}

pub struct Agent {
    /// By job.
    pub costs: Vec<f64>,
    pub weights: Vec<usize>,
    pub capacity: usize,
}

pub fn read(text: &mut Text) -> Result<Instance, BadInput> {
    let (count, jobs) =
        (text.number("the number of agents", 1..=10_000)?, text.number("the number of jobs", 0..=100_000)?);
    let mut matrix = |name: &str, least: i32| -> Result<Vec<Vec<i32>>, BadInput> {
        let mut entry =
            |agent, job| text.number(&format!("the {name} of job {job} for agent {agent}"), least..=1_000_000_000);
        (1..=count).map(|agent| (1..=jobs).map(|job| entry(agent, job)).collect()).collect()
    };
    let (costs, weights, mut agents) = (matrix("cost", -1_000_000_000)?, matrix("weight", 0)?, Vec::new());
    for (costs, weights) in costs.into_iter().zip(weights) {
        let weights: Vec<usize> = weights.into_iter().map(|weight| weight as usize).collect();
        let capacity: usize = text.number(&format!("the capacity of agent {}", agents.len() + 1), 0..=2_000_000_000)?;
        let capacity = capacity.min(weights.iter().sum());
        if capacity * jobs > MAX_CELLS {
            return Err(text.error(format!("the capacity times the number of jobs must be at most {MAX_CELLS}")));
        }
        agents.push(Agent { costs: costs.into_iter().map(f64::from).collect(), weights, capacity });
    }
    text.finish("the last capacity")?;
    Ok(Instance { jobs, agents })
}

//! Which agents each job may still go to.

use crate::reader::Instance;

/// The word and the bit of a job in a set.
fn place(job: usize) -> (usize, u64) {
    (job / 64, 1 << (job % 64))
}

/// The jobs of one agent, as a list and as a set of bits.
pub struct Plan {
    pub agent: usize,
    pub jobs: Vec<usize>,
    set: Vec<u64>,
}

impl Plan {
    pub fn new(agent: usize, jobs: Vec<usize>, all_jobs: usize) -> Self {
        let mut set = vec![0; all_jobs.div_ceil(64)];
        jobs.iter().map(|&job| place(job)).for_each(|(word, bit)| set[word] |= bit);
        Self { agent, jobs, set }
    }

    pub fn has(&self, job: usize) -> bool {
        self.set[place(job).0] & place(job).1 != 0
    }
}

#[derive(Clone)]
pub struct Options {
    /// A set of jobs for each agent in turn: those that it may not take.
    closed: Vec<u64>,
    /// The jobs that have at most one agent left.
    settled: Vec<u64>,
    /// The number of open agents of each job.
    choices: Vec<u32>,
}

impl Options {
    pub fn all(instance: &Instance) -> Self {
        let (agents, jobs) = (instance.agents.len(), instance.jobs);
        let settled = Plan::new(0, (0..jobs).filter(|_| agents == 1).collect(), jobs).set;
        Self { closed: vec![0; agents * settled.len()], settled, choices: vec![agents as u32; jobs] }
    }

    pub fn is_open(&self, agent: usize, job: usize) -> bool {
        self.closed[agent * self.settled.len() + place(job).0] & place(job).1 == 0
    }

    pub fn is_required(&self, agent: usize, job: usize) -> bool {
        self.choices[job] == 1 && self.is_open(agent, job)
    }

    /// Returns whether it was open.
    pub fn close(&mut self, agent: usize, job: usize) -> bool {
        let (was_open, (word, bit)) = (self.is_open(agent, job), place(job));
        self.closed[agent * self.settled.len() + word] |= bit;
        self.choices[job] -= u32::from(was_open);
        self.settled[word] |= if self.choices[job] <= 1 { bit } else { 0 };
        was_open
    }

    /// These options with a job given to an agent, or kept from it.
    pub fn with(&self, agent: usize, job: usize, is_given: bool) -> Self {
        let mut options = self.clone();
        for other in (0..self.closed.len() / self.settled.len()).filter(|&other| (other == agent) != is_given) {
            options.close(other, job);
        }
        options
    }

    pub fn admit(&self, plan: &Plan) -> bool {
        let words = plan.set.iter().zip(&self.closed[plan.agent * self.settled.len()..]).zip(&self.settled);
        words.fold(0, |wrong, ((taken, closed), settled)| wrong | taken & closed | settled & !closed & !taken) == 0
    }

    /// Closes what the Lagrangian bound rules out, after Posta, Ferland and Michelon. `penalties`
    /// has, by agent and job, the least reduced cost of a plan without the job and with it. A job
    /// goes to one agent, so all others pay for doing without it. Returns whether any was closed.
    pub fn close_beyond(&mut self, penalties: &[Vec<[f64; 2]>], gap: f64) -> bool {
        let mut any = false;
        for job in 0..self.choices.len() {
            let without = |agent: usize| penalties[agent][job][0].min(2.0 * gap + 1.0);
            let all_without: f64 = (0..penalties.len()).map(without).sum();
            for agent in
                (0..penalties.len()).filter(|&agent| all_without - without(agent) + penalties[agent][job][1] > gap)
            {
                any |= self.close(agent, job);
            }
        }
        any
    }
}

//! Which agents each job may still go to.

use crate::reader::Instance;

/// The jobs of one agent, in rising order.
pub struct Plan {
    pub agent: usize,
    pub jobs: Vec<usize>,
}

#[derive(Clone)]
pub struct Options {
    /// By agent and job.
    is_open: Vec<Vec<bool>>,
    /// The open agents of each job, and the jobs that each agent alone is left for.
    choices: Vec<u32>,
    required: Vec<usize>,
}

impl Options {
    pub fn all(instance: &Instance) -> Self {
        let (agents, jobs) = (instance.agents.len(), instance.jobs);
        let required = vec![if agents == 1 { jobs } else { 0 }; agents];
        Self { is_open: vec![vec![true; jobs]; agents], choices: vec![agents as u32; jobs], required }
    }

    pub fn is_open(&self, agent: usize, job: usize) -> bool {
        self.is_open[agent][job]
    }

    pub fn is_required(&self, agent: usize, job: usize) -> bool {
        self.choices[job] == 1 && self.is_open[agent][job]
    }

    /// Returns whether it was open.
    pub fn close(&mut self, agent: usize, job: usize) -> bool {
        let was_open = std::mem::replace(&mut self.is_open[agent][job], false);
        self.choices[job] -= u32::from(was_open);
        match self.choices[job] {
            0 if was_open => self.required[agent] -= 1,
            1 if was_open => {
                (0..self.required.len()).for_each(|other| self.required[other] += usize::from(self.is_open[other][job]))
            }
            _ => {}
        }
        was_open
    }

    /// These options with a job given to an agent, or kept from it.
    pub fn with(&self, agent: usize, job: usize, is_given: bool) -> Self {
        let mut options = self.clone();
        for other in (0..self.required.len()).filter(|&other| (other == agent) != is_given) {
            options.close(other, job);
        }
        options
    }

    pub fn admit(&self, plan: &Plan) -> bool {
        let is_open = &self.is_open[plan.agent];
        let count = |required, &job: &usize| is_open[job].then(|| required + usize::from(self.choices[job] == 1));
        plan.jobs.iter().try_fold(0, count) == Some(self.required[plan.agent])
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

//! A job shop instance.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// From 0.
    pub machine: usize,
    pub duration: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shop {
    pub machines: usize,
    /// Each job's steps, in the order in which they must run.
    pub jobs: Vec<Vec<Step>>,
}

impl Shop {
    /// The makespan of running one step at a time.
    pub fn total_duration(&self) -> u64 {
        duration(self.jobs.iter().flatten())
    }

    /// No schedule ends before its longest job or its busiest machine does.
    pub fn least_makespan(&self) -> u64 {
        let load = |machine| duration(self.jobs.iter().flatten().filter(|step| step.machine == machine));
        self.jobs.iter().map(duration).chain((0..self.machines).map(load)).max().unwrap_or(0)
    }
}

fn duration<'a>(steps: impl IntoIterator<Item = &'a Step>) -> u64 {
    steps.into_iter().map(|step| u64::from(step.duration)).sum()
}

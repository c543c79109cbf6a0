//! `task(window, duration)` and `optional_task(window, duration)`.

use cp_engine::constraints::{ScheduledTask, Task};
use cp_engine::search::Assignment;
use cp_engine::{Domain, Solution};

use super::{Declaration, Declarer, Field, Integers};

pub struct Tasks {
    window: Domain,
    durations: Domain,
    is_optional: bool,
}

impl Tasks {
    pub fn new(window: Integers, durations: Integers, is_optional: bool) -> Self {
        Self { window: window.domain, durations: durations.domain, is_optional }
    }
}

impl Declaration for Tasks {
    type Unknown = Task;

    fn declare(&self, declarer: &mut Declarer) -> Task {
        let present = if self.is_optional { declarer.bool_var() } else { declarer.model.define_bool(true) };
        let (task, rules) = Task::declare(declarer.model, &declarer.origin, &self.window, &self.durations, present);
        declarer.adopt(task.start);
        declarer.adopt(task.duration);
        declarer.rules.push(rules);
        task
    }
}

impl Field for Task {
    type Value = ScheduledTask;

    fn value(&self, solution: &Solution) -> ScheduledTask {
        Task::value(self, solution).expect("a declared task has a value in each solution of its model")
    }

    fn assign(&self, value: &Self::Value, to: Assignment) -> Assignment {
        to.set_task(self, value)
    }

    fn name(&self, name: &str, names: &mut cp_engine::Names) {
        for (part, variable) in [("start", self.start), ("end", self.end), ("duration", self.duration)] {
            names.insert(variable, format!("{name}.{part}"));
        }
        names.insert(self.present, format!("{name}.present"));
    }
}

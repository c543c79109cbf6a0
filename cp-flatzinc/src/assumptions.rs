//! `fzn_assume`: Booleans that must hold, and the core of them that the answer rests on.

use std::sync::Arc;

use cp_engine::explain::Inquiry;
use cp_engine::search::StopHandle;
use cp_engine::{BoolExpr, Model, Origin, Search, Status};

use crate::builder::Goal;
use crate::names::Names;
use crate::value::Value;

#[derive(Default)]
pub struct Assumptions {
    /// Each with the line of its call.
    assumed: Vec<(Value, u32)>,
    /// An integer objective, and the comparison that says that it is better than a value.
    objective: Option<(Value, char)>,
    posted: Option<Posted>,
}

struct Posted {
    /// The model, with all but the assumptions as background.
    model: Arc<Model>,
    /// The names of the assumptions, which are their labels there.
    names: Vec<String>,
    objective_name: Option<String>,
}

impl Assumptions {
    /// Notes an array that is known to be of Booleans.
    pub fn add(&mut self, array: &Value, line: u32) {
        let open = array.scalars().iter().filter(|assumed| !matches!(assumed, Value::Bool(true)));
        self.assumed.extend(open.map(|assumed| (assumed.clone(), line)));
    }

    pub fn note_goal(&mut self, goal: &Goal) {
        self.objective = match goal {
            Goal::Minimize(objective @ Value::IntVar(..)) => Some((objective.clone(), '<')),
            Goal::Maximize(objective @ Value::IntVar(..)) => Some((objective.clone(), '>')),
            _ => None,
        };
    }

    /// Posts them to `model`, which has everything else.
    pub fn post(&mut self, model: &mut Model, names: &Names) {
        if self.assumed.is_empty() {
            return;
        }
        let objective_name = self.objective.as_ref().and_then(|(objective, _)| names.of(&[objective]).pop()?);
        let names = names.of(&self.assumed.iter().map(|assumed| &assumed.0).collect::<Vec<_>>());
        let names: Vec<String> = names.into_iter().map(|name| name.unwrap_or_else(|| "false".into())).collect();
        let mut questioned = model.clone();
        questioned.make_background_from(0);
        for ((assumed, line), name) in self.assumed.iter().zip(&names) {
            let origin = Origin::new("fzn_assume", "", *line).with_label(name.as_str());
            let holds: BoolExpr = assumed.get().expect("an assumption is a Boolean");
            model.post_at(origin.clone(), holds.clone());
            questioned.post_at(origin, holds);
        }
        self.posted = Some(Posted { model: Arc::new(questioned), names, objective_name });
    }

    /// The line that says which assumptions rule out every solution, or every better one, if `search` has proved that.
    /// They are a minimal set, unless `stop` is used.
    pub fn core(&self, search: &Search, stop: &StopHandle) -> Option<String> {
        let Posted { model, names, objective_name } = self.posted.as_ref()?;
        let inquiry = Inquiry::new(model.clone()).stop_handle(stop);
        let (conflict, bound) = match search.status() {
            Status::Infeasible => (inquiry.conflict(), None),
            Status::Optimal => {
                let (name, better) = (objective_name.as_ref()?, self.objective.as_ref()?.1);
                let best = search.objective()?.value()?;
                (inquiry.why_not_better(best), Some(format!("{name} {better} {best}")))
            }
            Status::Feasible | Status::Unknown => return None,
        };
        let mut core = match &conflict {
            Ok(Some(conflict)) => conflict.labels(),
            _ => names.iter().map(String::as_str).collect(),
        };
        core.extend(bound.as_deref());
        Some(format!("%%%mzn-core: [{}]\n", core.join(", ")))
    }
}

//! The parts of a report, as the page's script reads them.

use cp_engine::explain::Conflict;
use cp_engine::search::Limit;
use cp_engine::watch::{Contribution, Effort};
use cp_engine::{Model, Origin, Search, Solution};

use super::json::Json;
use crate::citation::{Authorship, Citation};
use crate::profile::{Profile, ProfileLine};
use crate::standing::{Standing, verdict};
use crate::values::{self, Group, Shape};

/// What the lines, the solution and the chart may each take of the page.
pub const LONG_LIST_BYTES: usize = 500_000;
/// The same for any other list.
const SHORT_LIST_BYTES: usize = 100_000;
/// Of a solution, this many values are shown.
const MAX_VALUES: usize = 10_000;

pub fn citation(citation: &Citation) -> Json {
    let [place, label, text, loops] = citation.columns().map(Json::from);
    Json::object([("place", place), ("label", label), ("text", text), ("loops", loops)])
}

fn citations(origins: &[Origin], authorship: Authorship) -> Json {
    Json::capped(SHORT_LIST_BYTES, origins.iter().map(|origin| citation(&authorship.cite(origin))))
}

pub fn summary(search: &Search) -> Json {
    let stats = search.stats();
    let objective = Standing::of(search).map(|standing| {
        let [best, bound] = [standing.best, standing.bound].map(|score| score.map(|score| score.to_string()).into());
        Json::object([("best", best), ("bound", bound), ("gap", standing.gap().into())])
    });
    Json::object([
        ("status", verdict(search).into()),
        ("isExhausted", search.is_exhausted().into()),
        ("stoppedBy", search.stopped_by().map(limit).into()),
        ("objective", objective.into()),
        ("seconds", (stats.build_time + stats.solve_time).as_secs_f64().into()),
        ("threads", search.threads().into()),
        ("solutions", stats.solutions.into()),
        ("nodes", stats.nodes.into()),
        ("conflicts", stats.failures.into()),
        ("restarts", stats.restarts.into()),
        ("learned", stats.nogoods.into()),
        ("propagations", stats.propagations.into()),
        ("depth", stats.peak_depth.into()),
        ("variables", stats.variables.into()),
        ("propagators", stats.propagators.into()),
    ])
}

pub fn subsolvers(search: &Search) -> Json {
    let subsolver = |it: Contribution| {
        let [work, solutions, bounds] = [it.work, it.solutions, it.bounds].map(Json::from);
        Json::object([("name", it.name.into()), ("work", work), ("solutions", solutions), ("bounds", bounds)])
    };
    Json::object([
        ("presolve", search.presolve_summary().map(ToString::to_string).into()),
        ("items", Json::array(search.contributions().into_iter().map(subsolver))),
    ])
}

fn limit(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "the time limit",
        Limit::Solutions => "the limit on solutions",
        Limit::Nodes => "the limit on nodes",
        Limit::Failures => "the limit on failures",
        Limit::Backtracks => "the limit on backtracks",
        Limit::Restarts => "the limit on restarts",
        Limit::Memory => "the memory limit",
        Limit::Gap => "the target gap",
        Limit::Handle => "a request to stop",
        _ => "a limit",
    }
}

pub fn warnings(model: &Model) -> Json {
    Json::capped(SHORT_LIST_BYTES, crate::warnings(model).iter().map(|warning| warning.to_string().into()))
}

pub fn conflict(conflict: &Conflict, authorship: Authorship) -> Json {
    Json::object([
        ("constraints", citations(conflict.constraints(), authorship)),
        ("domains", citations(authorship.own(conflict.domains()), authorship)),
        ("isMinimal", conflict.is_minimal().into()),
    ])
}

fn effort(effort: Effort) -> Json {
    Json::object([
        ("calls", effort.calls.into()),
        ("prunings", effort.prunings.into()),
        ("conflicts", effort.conflicts.into()),
        ("seconds", effort.time.as_secs_f64().into()),
    ])
}

/// The costliest lines come first, so they are the ones that fit.
pub fn profile(profile: &Profile, declarations: &[Origin]) -> Json {
    let line = |line: &ProfileLine| {
        Json::object([
            ("number", line.number.into()),
            ("file", line.file().into()),
            ("line", line.line().into()),
            ("text", line.text().into()),
            ("label", line.written.labels().into()),
            ("stated", line.constraints().into()),
            ("effort", effort(line.effort())),
        ])
    };
    let mut declared: Vec<_> =
        declarations.iter().map(|origin| (origin.file(), origin.line(), origin.text())).collect();
    declared.retain(|(_, _, text)| !text.is_empty());
    declared.sort_unstable();
    declared.dedup();
    let declaration = |(file, line, text): (&str, u32, &str)| {
        Json::object([("file", file.into()), ("line", line.into()), ("text", text.into())])
    };
    Json::object([
        ("lines", Json::capped(LONG_LIST_BYTES, profile.lines().iter().map(line))),
        ("declarations", Json::capped(SHORT_LIST_BYTES, declared.into_iter().map(declaration))),
        ("learned", effort(profile.learned())),
        ("total", effort(profile.total())),
    ])
}

pub fn solution(solution: &Solution, authorship: Authorship) -> Json {
    let mut named = solution.named_values();
    let omitted = named.len().saturating_sub(MAX_VALUES);
    named.truncate(MAX_VALUES);
    let group = |Group { name, shape, values }| {
        let first = if let Shape::Row { first } = shape { Some(first) } else { None };
        let is_set = shape == Shape::Set;
        Json::object([
            ("name", name.into()),
            ("first", first.into()),
            ("isSet", is_set.into()),
            ("values", Json::array(values)),
        ])
    };
    Json::object([
        ("groups", Json::capped(LONG_LIST_BYTES, values::group(named).into_iter().map(group))),
        ("omittedValues", omitted.into()),
        ("isProved", solution.certainty().is_proved().into()),
        ("violated", citations(&solution.violated(), authorship)),
    ])
}

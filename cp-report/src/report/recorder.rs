//! Gathers what a report shows while the search runs, and writes it when the search stops.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cp_engine::explain::{Conflict, Inquiry};
use cp_engine::search::Event;
use cp_engine::watch::{Detail, Observer, StepView, TreeId};
use cp_engine::{Error, Search, Solution, Status};

use super::json::Json;
use super::timeline::Timeline;
use super::tree::{Size, Tree, TreeBuilder};
use super::{DEFAULT_MAX_NODES, DrawGantt, Report, data, file, page};
use crate::citation::Authorship;
use crate::lines::Lines;
use crate::profile::Profile;
use crate::standing::{Score, Standing};

/// What the trees may take of the page for each node of their cap, so that long names cannot swell it.
const BYTES_FOR_EACH_NODE: usize = 100;
const LEAST_CONFLICT_TIME: Duration = Duration::from_secs(2);

pub(crate) struct Recorder {
    report: Report,
    gantt: Option<DrawGantt>,
    lines: Arc<Lines>,
    authorship: Authorship,
    failure: Arc<Mutex<Option<Error>>>,
    started: Instant,
    timeline: Timeline,
    trees: Vec<(TreeId, TreeBuilder, Tree)>,
    /// The cap of each of the threads that are being started.
    share: Size,
    /// The last solution if there is an objective, and otherwise the first.
    solution: Option<Solution>,
    optimises: bool,
}

impl Recorder {
    pub fn new(
        report: Report,
        gantt: Option<DrawGantt>,
        lines: Arc<Lines>,
        authorship: Authorship,
        failure: Arc<Mutex<Option<Error>>>,
    ) -> Recorder {
        let (started, (timeline, trees, share, solution, optimises)) = (Instant::now(), Default::default());
        Recorder { report, gantt, lines, authorship, failure, started, timeline, trees, share, solution, optimises }
    }

    fn read_trees<T>(&self, read: impl Fn(&Tree) -> T) -> impl Iterator<Item = T> {
        self.trees.iter().map(move |tree| read(&tree.2))
    }

    /// What the trees so far have left of the cap.
    fn room(&self) -> Size {
        let nodes = self.report.max_nodes.min(u32::MAX as usize / 4);
        let cap = Size { nodes, bytes: nodes.max(DEFAULT_MAX_NODES).saturating_mul(BYTES_FOR_EACH_NODE) };
        self.read_trees(Tree::size).fold(cap, |left, used| Size {
            nodes: left.nodes.saturating_sub(used.nodes),
            bytes: left.bytes.saturating_sub(used.bytes),
        })
    }

    fn note(&mut self, search: &Search, best: Option<Score>) {
        if let Some(standing) = Standing::of(search) {
            self.optimises = true;
            let finders = [self.solution.as_ref().and_then(Solution::subsolver), search.bound_subsolver()];
            self.timeline.note(self.started.elapsed(), Standing { best, ..standing }, finders);
        }
    }

    fn find_conflict(&self, search: &Search) -> Option<Conflict> {
        let limit = self.report.conflict_time.unwrap_or(LEAST_CONFLICT_TIME.max(search.stats().solve_time / 4));
        let limit = search.time_left().map_or(limit, |left| limit.min(left));
        Inquiry::about(search).time_limit(limit).conflict().ok().flatten()
    }

    fn data(&self, search: &Search) -> Json {
        let seconds = self.started.elapsed().as_secs_f64();
        let stem = || self.report.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let is_infeasible = search.status() == Status::Infeasible;
        let conflict = is_infeasible.then(|| self.find_conflict(search)).flatten();
        let gantt = self.gantt.as_ref().zip(self.solution.as_ref()).map(|(draw, solution)| draw(solution));
        let declarations = self.authorship.own(search.model().declarations());
        let is_direct = matches!(self.authorship, Authorship::Direct);
        Json::object([
            ("title", self.report.title.clone().unwrap_or_else(stem).into()),
            ("summary", data::summary(search)),
            ("subsolvers", data::subsolvers(search)),
            ("warnings", is_direct.then(|| data::warnings(search.model())).into()),
            ("conflict", conflict.map(|conflict| data::conflict(&conflict, self.authorship)).into()),
            ("seconds", seconds.into()),
            ("timeline", self.timeline.to_json()),
            ("trees", Json::array(self.read_trees(Tree::to_json))),
            ("profile", data::profile(&Profile::of(&self.lines, search), declarations)),
            ("solution", self.solution.as_ref().map(|solution| data::solution(solution, self.authorship)).into()),
            ("gantt", gantt.map(|gantt| gantt.to_json(data::LONG_LIST_BYTES)).into()),
        ])
    }
}

impl Observer for Recorder {
    fn follow(&mut self, id: TreeId) -> Option<Detail> {
        let first = TreeId { companion: None, ..id };
        if id.thread == 0 && id.companion.is_none() {
            let room = self.room();
            self.share = Size { nodes: room.nodes / id.threads, bytes: room.bytes / id.threads };
        }
        let (stage, cap) = match self.trees.iter_mut().rfind(|tree| tree.0 == first) {
            Some((_, builder, tree)) if id.companion.is_some() => (
                if id.companion == Some("plain") { "plain search" } else { "branch and cut" },
                Some(builder.spare_half(tree)).filter(|cap| cap.nodes > 0 && cap.bytes > 0)?,
            ),
            // A search that lists the optimal solutions starts its threads twice.
            Some(_) => ("optimal solutions", self.share),
            None => ("search", self.share),
        };
        let name = if id.threads > 1 { format!("{stage}, thread {}", id.thread) } else { stage.into() };
        let (builder, tree) = TreeBuilder::new(name, cap, self.lines.clone(), self.authorship);
        self.trees.push((id, builder, tree));
        Some(Detail::Steps)
    }

    fn step(&mut self, id: TreeId, event: Event, view: &mut StepView) -> ControlFlow<()> {
        let latest = self.trees.iter_mut().rfind(|tree| tree.0 == id);
        latest.map_or(ControlFlow::Break(()), |(_, builder, tree)| builder.hear(event, view, tree))
    }

    fn tick(&mut self, search: &Search) {
        // A better value waits for its solution, which says who found it.
        self.note(search, self.timeline.best());
    }

    fn wants_solution(&self) -> bool {
        self.optimises || self.solution.is_none()
    }

    fn solution(&mut self, solution: &Solution, search: &Search) {
        if self.wants_solution() {
            self.solution = Some(solution.clone());
            self.note(search, Standing::of(search).and_then(|standing| standing.best));
        }
    }

    fn stop(&mut self, search: &Search) {
        self.note(search, Standing::of(search).and_then(|standing| standing.best));
        let failure = file::write(&self.report.path, &page::with(&self.data(search))).err();
        // A search that is counted or dropped has no outcome to carry this.
        failure.iter().for_each(|error| _ = writeln!(io::stderr(), "error: {error}"));
        *self.failure.lock().unwrap_or_else(PoisonError::into_inner) = failure;
    }
}

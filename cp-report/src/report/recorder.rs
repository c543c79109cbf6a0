//! Gathers what a report shows while the search runs, and writes it when the search stops.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cp_engine::explain::{Conflict, Inquiry};
use cp_engine::watch::{Listener, Observer};
use cp_engine::{Error, Search, Solution, Status};

use super::json::Json;
use super::timeline::Timeline;
use super::tree::{Size, Tree, TreeBuilder};
use super::{DEFAULT_MAX_NODES, DrawGantt, Report, data, file, page};
use crate::citation::Authorship;
use crate::lines::Lines;
use crate::profile::Profile;
use crate::standing::Standing;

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
    trees: Vec<Arc<Mutex<Tree>>>,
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
        self.trees.iter().map(move |tree| read(&tree.lock().unwrap_or_else(PoisonError::into_inner)))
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
    fn listener(&mut self, thread: usize, threads: usize) -> Option<Box<dyn Listener>> {
        if thread == 0 {
            let room = self.room();
            self.share = Size { nodes: room.nodes / threads, bytes: room.bytes / threads };
        }
        // A search that lists the optimal solutions starts its threads twice.
        let stage = if self.trees.len() > thread { "optimal solutions" } else { "search" };
        let name = if threads > 1 { format!("{stage}, thread {thread}") } else { stage.into() };
        let builder = TreeBuilder::new(name, self.share, self.lines.clone(), self.authorship);
        self.trees.push(builder.tree());
        Some(Box::new(builder))
    }

    fn tick(&mut self, search: &Search) {
        if let Some(standing) = Standing::of(search) {
            self.optimises = true;
            self.timeline.note(self.started.elapsed(), standing);
        }
    }

    fn wants_solution(&self) -> bool {
        self.optimises || self.solution.is_none()
    }

    fn solution(&mut self, solution: &Solution, search: &Search) {
        if self.wants_solution() {
            self.tick(search);
            self.solution = Some(solution.clone());
        }
    }

    fn stop(&mut self, search: &Search) {
        self.tick(search);
        let failure = file::write(&self.report.path, &page::with(&self.data(search))).err();
        // A search that is counted or dropped has no outcome to carry this.
        failure.iter().for_each(|error| _ = writeln!(io::stderr(), "error: {error}"));
        *self.failure.lock().unwrap_or_else(PoisonError::into_inner) = failure;
    }
}

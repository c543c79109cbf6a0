//! Records the tree of one tree search, up to a cap.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use cp_engine::search::{Decision, Event};
use cp_engine::watch::{Culprit, StepView};

use super::data::citation;
use super::json::Json;
use crate::citation::Authorship;
use crate::lines::Lines;

/// No less than the numbers of one node take in the page, within the default cap.
const BYTES_OF_NODE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct NodeId(u32);

const ROOT: NodeId = NodeId(0);

/// A place in a tree's notes, from 1. The default is no note.
#[derive(Clone, Copy, Debug, Default)]
struct NoteId(u32);

/// How the search came to a node. `tree-model.js` lists these in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Root,
    Decision,
    /// The opposite of a decision under which nothing is left.
    Refutation,
    /// What a learned clause says after the jump back.
    Learned,
    /// Back at the top, after a restart or a better solution.
    Restart,
    /// Decisions made with no event: those of a neighbourhood, or of a thread's part of the problem.
    Assumptions,
    /// On from the node above with no new fact, as from one box of reals to the next.
    Continuation,
}

/// What became of a node. `tree-model.js` lists these in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Unexplored,
    Open,
    Failed,
    Solved,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    parent: NodeId,
    step: Step,
    fate: Fate,
    /// Its fact, or the number of its assumptions.
    fact: NoteId,
    /// What failed.
    culprit: NoteId,
    /// The fact that the culprit could not make true, or the objective of a solution.
    detail: NoteId,
}

/// How much a tree may hold.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub nodes: usize,
    pub bytes: usize,
}

#[derive(Debug)]
pub struct Tree {
    name: String,
    nodes: Vec<Node>,
    notes: Vec<Json>,
    note_bytes: usize,
    /// Whether the search went on after the last node.
    is_capped: bool,
}

impl Tree {
    pub fn size(&self) -> Size {
        Size { nodes: self.nodes.len(), bytes: self.note_bytes + BYTES_OF_NODE * self.nodes.len() }
    }

    fn add(&mut self, parent: NodeId, step: Step, fact: NoteId) -> NodeId {
        let (culprit, detail) = Default::default();
        self.nodes.push(Node { parent, step, fate: Fate::Unexplored, fact, culprit, detail });
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn node(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }

    fn note(&mut self, note: impl Into<Json>) -> NoteId {
        let note = note.into();
        self.note_bytes += note.size();
        self.notes.push(note);
        NoteId(self.notes.len() as u32)
    }

    pub fn to_json(&self) -> Json {
        let column = |read: fn(&Node) -> u32| Json::integers(self.nodes.iter().map(read));
        Json::object([
            ("name", self.name.as_str().into()),
            ("isCapped", self.is_capped.into()),
            ("notes", Json::array(self.notes.iter().cloned())),
            ("parent", column(|node| node.parent.0)),
            ("step", column(|node| node.step as u32)),
            ("fate", column(|node| node.fate as u32)),
            ("fact", column(|node| node.fact.0)),
            ("culprit", column(|node| node.culprit.0)),
            ("detail", column(|node| node.detail.0)),
        ])
    }
}

/// Builds a [`Tree`] from the events of its search.
pub struct TreeBuilder {
    cap: Size,
    lines: Arc<Lines>,
    authorship: Authorship,
    /// The latest node at each depth of the search.
    path: Vec<NodeId>,
    facts: HashMap<Decision, NoteId>,
    culprits: HashMap<Culprit, NoteId>,
    nogoods: u64,
}

impl TreeBuilder {
    pub fn new(name: String, cap: Size, lines: Arc<Lines>, authorship: Authorship) -> (TreeBuilder, Tree) {
        let mut tree = Tree { name, nodes: Vec::new(), notes: Vec::new(), note_bytes: 0, is_capped: false };
        let path = vec![tree.add(ROOT, Step::Root, NoteId::default())];
        let (facts, culprits, nogoods) = Default::default();
        (TreeBuilder { cap, lines, authorship, path, facts, culprits, nogoods }, tree)
    }

    /// Gives up half of the room that `tree` has left, for another.
    pub fn spare_half(&mut self, tree: &Tree) -> Size {
        let (cap, used) = (self.cap, tree.size());
        let half =
            Size { nodes: cap.nodes.saturating_sub(used.nodes) / 2, bytes: cap.bytes.saturating_sub(used.bytes) / 2 };
        self.cap = Size { nodes: cap.nodes - half.nodes, bytes: cap.bytes - half.bytes };
        half
    }

    /// Adds `event` to `tree`, until that is full.
    pub fn hear(&mut self, event: Event, view: &StepView, tree: &mut Tree) -> ControlFlow<()> {
        tree.is_capped = self.record(event, view, tree).is_none();
        if tree.is_capped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// It is `None` if the event needs a node that there is no room for.
    fn record(&mut self, event: Event, view: &StepView, tree: &mut Tree) -> Option<()> {
        match event {
            Event::Decision(fact) => {
                let (parent, fact) = (self.catch_up(view, tree)?, self.fact(fact, view, tree));
                self.path.push(self.grow(tree, parent, Step::Decision, fact)?);
            }
            Event::Refutation(fact) => {
                let (parent, fact) = (self.catch_up(view, tree)?, self.fact(fact, view, tree));
                let nogoods = view.nogoods();
                let has_learned = std::mem::replace(&mut self.nogoods, nogoods) < nogoods;
                self.move_on(tree, parent, if has_learned { Step::Learned } else { Step::Refutation }, fact)?;
            }
            Event::OpenNode => self.settle(Fate::Open, view, tree).map(drop)?,
            Event::Contradiction => {
                let (id, (culprit, denied)) = (self.settle(Fate::Failed, view, tree)?, view.failure());
                tree.node(id).culprit = self.culprit(culprit, view, tree);
                tree.node(id).detail = denied.map(|fact| self.fact(fact, view, tree)).unwrap_or_default();
            }
            Event::Solution if !view.is_from_outside() => {
                let id = self.settle(Fate::Solved, view, tree)?;
                let objective = view.objective().map(|value| tree.note(value.to_string()));
                tree.node(id).detail = objective.unwrap_or_default();
            }
            _ => {}
        }
        Some(())
    }

    /// Brings the path to where the search is, and gives its last node.
    fn catch_up(&mut self, view: &StepView, tree: &mut Tree) -> Option<NodeId> {
        self.path.truncate(view.shallowest() + 1);
        let (last, length) = (self.path[self.path.len() - 1], view.node().depth() + 1);
        if self.path.len() == length {
            return Some(last);
        }
        let count = tree.note(length - self.path.len());
        let assumed = self.grow(tree, last, Step::Assumptions, count)?;
        self.path.resize(length, assumed);
        Some(assumed)
    }

    /// Gives `fate` to the node where the search is. That is a new one if it has come back to an old one.
    fn settle(&mut self, fate: Fate, view: &StepView, tree: &mut Tree) -> Option<NodeId> {
        let mut id = self.catch_up(view, tree)?;
        let is_newest = id.0 as usize == tree.nodes.len() - 1;
        let is_fresh = match tree.node(id).fate {
            Fate::Unexplored => true,
            Fate::Open => is_newest,
            Fate::Failed | Fate::Solved => false,
        };
        if !is_fresh {
            let is_restart = self.path.len() == 1 && !is_newest;
            let (parent, step) = if is_restart { (ROOT, Step::Restart) } else { (id, Step::Continuation) };
            id = self.move_on(tree, parent, step, NoteId::default())?;
        }
        tree.node(id).fate = fate;
        Some(id)
    }

    /// Adds a node at the same depth of the search.
    fn move_on(&mut self, tree: &mut Tree, parent: NodeId, step: Step, fact: NoteId) -> Option<NodeId> {
        let id = self.grow(tree, parent, step, fact)?;
        self.path.pop();
        self.path.push(id);
        Some(id)
    }

    fn grow(&self, tree: &mut Tree, parent: NodeId, step: Step, fact: NoteId) -> Option<NodeId> {
        let size = tree.size();
        (size.nodes < self.cap.nodes && size.bytes < self.cap.bytes).then(|| tree.add(parent, step, fact))
    }

    fn fact(&mut self, fact: Decision, view: &StepView, tree: &mut Tree) -> NoteId {
        *self.facts.entry(fact).or_insert_with(|| tree.note(view.describe(fact)))
    }

    fn culprit(&mut self, culprit: Culprit, view: &StepView, tree: &mut Tree) -> NoteId {
        *self.culprits.entry(culprit).or_insert_with(|| match culprit {
            Culprit::Statement(place) => {
                let cited = citation(&self.authorship.cite(&view.origin(place)));
                tree.note(Json::object([("line", self.lines.of_statement[place].into()), ("citation", cited)]))
            }
            Culprit::Learned => tree.note("learned"),
            Culprit::Bound => tree.note("bound"),
            Culprit::Reals => tree.note("reals"),
            Culprit::Search => tree.note("search"),
        })
    }
}

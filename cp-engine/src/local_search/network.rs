//! A flat model as a local search reads it: where each variable's value comes from, and what a change to it touches.
//! It never changes, so all threads share one.

use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::definitions::{Definition, Definitions};
use super::scales::Scales;
use super::structures::{Draft, Pattern, Structure};
use crate::arithmetic::{IntRange, Relation};
use crate::flat::{Call, Constraint, ConstraintId, Domains, Flat, Function, Kind, Test};
use crate::kernel::propagation::Budget;
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::params::Params;

/// Those that define a variable come first, each after those that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a variable's value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Fixed,
    Searched,
    Member { structure: u32, place: u32 },
    Defined(NodeId),
}

/// What a node is, as far as keeping its tally goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    // The tally is the number of true literals.
    Clause,
    AtMostOne,
    ExactlyOne,
    Xor,
    /// The tally is the sum.
    Linear(Relation),
    Equality,
    /// The tally is the greatest operand.
    Max,
    /// The tally is the variable of the chosen cell, which alone is watched.
    Element,
    Function,
    /// The tally is the degree of the test. A global has a place among those of a state.
    Predicate(Option<u32>),
    /// By its place among the gates.
    Gate(u32),
}

/// A constraint that no structure keeps, or a gate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub form: Form,
    /// For a gate, one of its constraints.
    pub id: ConstraintId,
    pub guard: Lit,
    /// The variable, and its coefficient if this is an equation.
    pub defines: Option<(Var, i8)>,
    /// The gate that reads it.
    pub feeds: Option<NodeId>,
}

/// What a variable is to a node.
#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Term(i64),
    /// It is in the literal `var >= bound`, or in its negation.
    Above(i64),
    NotAbove(i64),
    /// An operand of a maximum, by its place.
    Operand(u32),
    /// A guard, a result, or an input that the node reads for itself.
    Other,
    /// An argument of a global, by its place.
    Argument(u32),
    /// It is compared with this value.
    Compared(i64),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub node: NodeId,
    pub role: Role,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub source: Source,
    /// Where its uses start, where those as an argument start, where its comparisons start, in order, and where they end.
    marks: [u32; 4],
}

pub(crate) struct Network {
    pub flat: Arc<Flat>,
    pub params: Arc<Params>,
    /// Those of the flat model, within the assumptions.
    pub(super) domains: Domains,
    pub(super) variables: Vec<Variable>,
    /// The variables that moves change.
    pub(super) searched: Vec<Var>,
    pub(super) structures: Vec<Structure>,
    pub(super) nodes: Vec<Node>,
    /// Each with the nodes that it reads.
    pub(super) gates: Vec<(Lit, Vec<NodeId>)>,
    /// By global: its node.
    pub(super) globals: Vec<NodeId>,
    uses: Vec<Use>,
    /// A value for each variable, near zero, for which the structures hold.
    pub(super) start: Vec<i64>,
    pub(super) scales: Scales,
}

impl Network {
    /// The network of `flat`, in which each view is kept out of its range. There is none for a model with reals or with a
    /// coefficient beyond 64 bits, if a domain is empty, or if the budget runs out.
    pub fn new(
        flat: &Arc<Flat>,
        excluded: impl Iterator<Item = (View, IntRange)>,
        params: &Arc<Params>,
        budget: &mut Budget,
    ) -> Option<Network> {
        let mut domains = flat.domains.clone();
        excluded.for_each(|(x, gap)| _ = domains.exclude(x, gap));
        (!domains.has_failed).then_some(())?;
        let is_open = |var: Var| !flat.removed.contains(var.index()) && domains.value(var.into()).is_none();
        let variable = |var: u32| Variable {
            source: if is_open(Var(var)) { Source::Searched } else { Source::Fixed },
            marks: [0; 4],
        };
        let mut network = Network {
            flat: flat.clone(),
            params: params.clone(),
            variables: (0..domains.len() as u32).map(variable).collect(),
            start: (0..domains.len() as u32).map(|var| domains.nearest(Var(var).into(), 0)).collect(),
            domains: Domains::default(),
            searched: Vec::new(),
            structures: Vec::new(),
            nodes: Vec::new(),
            gates: Vec::new(),
            globals: Vec::new(),
            uses: Vec::new(),
            scales: Default::default(),
        };
        let definitions = Definitions::new(flat, &domains);
        let members = network.add_structures(&definitions, &domains);
        (!budget.is_spent()).then_some(())?;
        network.add_nodes(definitions.complete(&members))?;
        network.domains = domains;
        (!budget.is_spent()).then_some(())?;
        network.add_uses()?;
        network.searched = network.domains.variables().filter(|var| network.is_searched(*var)).collect();
        network.scales = Scales::of(&network);
        Some(network)
    }

    /// Takes structures that share no variable, circuits and machines first, and gives their members.
    fn add_structures(&mut self, definitions: &Definitions, domains: &Domains) -> FixedBitSet {
        let mut all: Vec<Structure> = self.flat.iter().filter_map(|(id, it)| Structure::of(id, it, domains)).collect();
        all.sort_by_key(|it| matches!(it.pattern, Pattern::OneHot | Pattern::Permutation));
        let (mut taken, rng) = (FixedBitSet::with_capacity(domains.len()), &mut SmallRng::seed_from_u64(0));
        for structure in all.into_iter().filter(|_| self.params.local_structures) {
            let open = || {
                (0..).zip(&structure.members).filter(|(_, x)| domains.value(**x).is_none()).map(|(at, x)| (at, x.var()))
            };
            let is_cost = |var: Var| self.flat.interface.costs.iter().any(|cost| cost.var() == var);
            let is_free = open().all(|(_, var)| !definitions.has(var) && !taken.contains(var.index()) && !is_cost(var));
            let writes = &mut Vec::new();
            if !is_free
                || structure
                    .restore(&mut Draft { domains, values: &self.start, params: &self.params, reach: 0, rng, writes })
                    .is_none()
            {
                continue;
            }
            writes.iter().for_each(|&(var, value)| self.start[var.index()] = value);
            for (place, var) in open() {
                self.variables[var.index()].source = Source::Member { structure: self.structures.len() as u32, place };
                taken.insert(var.index());
            }
            self.structures.push(structure);
        }
        taken
    }

    fn add_nodes(&mut self, definitions: Vec<(Var, Definition)>) -> Option<()> {
        let (flat, mut gates) = (self.flat.clone(), Vec::new());
        let mut is_placed: FixedBitSet = self.structures.iter().map(|it| it.id.index()).collect();
        for (var, definition) in definitions {
            let (node, own) = (NodeId(self.nodes.len() as u32), Some((var, 1)));
            self.variables[var.index()].source = Source::Defined(node);
            match definition {
                Definition::By(id) => {
                    is_placed.grow_and_insert(id.index());
                    let kind = &flat.get(id)?.kind;
                    let term =
                        if let Kind::Linear(sum, _) = kind { sum.terms.iter().find(|it| it.1 == var) } else { None };
                    self.add_node(id, term.map_or(own, |term| Some((var, term.0 as i8))), None)?;
                }
                Definition::Gate(lit, ids) => {
                    let form = Form::Gate(self.gates.len() as u32);
                    self.nodes.push(Node { form, id: ids[0], guard: Lit::TRUE, defines: own, feeds: None });
                    self.gates.push((lit, Vec::new()));
                    gates.push((node, ids));
                }
            }
        }
        for (at, (gate, ids)) in gates.into_iter().enumerate() {
            for id in ids {
                is_placed.grow_and_insert(id.index());
                self.gates[at].1.push(NodeId(self.nodes.len() as u32));
                self.add_node(id, None, Some(gate))?;
            }
        }
        flat.iter()
            .filter(|(id, _)| !is_placed.contains(id.index()))
            .try_for_each(|(id, _)| self.add_node(id, None, None))
    }

    fn add_node(&mut self, id: ConstraintId, defines: Option<(Var, i8)>, feeds: Option<NodeId>) -> Option<()> {
        let Constraint { kind, guard, .. } = self.flat.get(id)?;
        let form = match kind {
            Kind::Clause(_) => Form::Clause,
            Kind::AtMostOne(_) => Form::AtMostOne,
            Kind::ExactlyOne(_) => Form::ExactlyOne,
            Kind::Xor(_) => Form::Xor,
            Kind::Linear(_, relation) => Form::Linear(*relation),
            Kind::Equality { .. } => Form::Equality,
            Kind::Function(call) => match call.function {
                Function::Max => Form::Max,
                Function::Element(_) => Form::Element,
                _ => Form::Function,
            },
            Kind::Predicate(predicate) => Form::Predicate(matches!(predicate.test, Test::Global(_)).then(|| {
                self.globals.push(NodeId(self.nodes.len() as u32));
                self.globals.len() as u32 - 1
            })),
            Kind::Reals(_) => return None,
        };
        self.nodes.push(Node { form, id, guard: *guard, defines, feeds });
        Some(())
    }

    /// Calls `visit` for each place of a variable in `node`, but for the cells of an element.
    fn each_role(&self, node: NodeId, mut visit: impl FnMut(Var, Role)) -> Option<()> {
        let (form, Constraint { kind, guard, .. }) = (self.node(node).form, self.constraint(node));
        visit(self.node(node).guard.key.var(), Role::Other);
        match kind {
            _ if matches!(form, Form::Gate(_)) => {}
            Kind::Clause(lits) | Kind::AtMostOne(lits) | Kind::ExactlyOne(lits) | Kind::Xor(lits) => {
                for &Lit { key, bound } in lits {
                    visit(key.var(), if key.is_negative() { Role::NotAbove(1 - bound) } else { Role::Above(bound) });
                }
            }
            Kind::Linear(sum, _) => {
                for &(a, var) in &sum.terms {
                    visit(var, Role::Term(a.try_into().ok()?));
                }
            }
            Kind::Equality { holds, x, value } => {
                visit(holds.key.var(), Role::Other);
                x.to_var(*value).into_iter().for_each(|value| visit(x.var(), Role::Compared(value)));
            }
            Kind::Function(call) => {
                visit(call.result.var(), Role::Other);
                let read = if let Function::Element(lengths) = &call.function { lengths.len() } else { usize::MAX };
                for (place, x) in (0..).zip(&call.operands).take(read) {
                    visit(x.var(), if form == Form::Max { Role::Operand(place) } else { Role::Other });
                }
                if let Function::Choice(selectors) = &call.function {
                    selectors.iter().for_each(|lit| visit(lit.key.var(), Role::Other));
                }
            }
            Kind::Predicate(predicate) => {
                if predicate.fails != !*guard {
                    visit(predicate.fails.key.var(), Role::Other);
                }
                (0..).zip(&predicate.operands).for_each(|(place, x)| visit(x.var(), Role::Argument(place)));
            }
            Kind::Reals(_) => return None,
        }
        Some(())
    }

    fn add_uses(&mut self) -> Option<()> {
        let section = |role: Role| match role {
            Role::Argument(_) => (1, 0),
            Role::Compared(value) => (2, value),
            _ => (0, 0),
        };
        let mut uses = Vec::new();
        for node in self.node_ids() {
            self.each_role(node, |var, role| {
                uses.extend((self.source(var) != Source::Fixed).then_some((var, Use { node, role })))
            })?;
        }
        uses.sort_by_key(|(var, it)| (*var, section(it.role)));
        let mut first = 0;
        for own in uses.chunk_by(|a, b| a.0 == b.0) {
            let mark = |at: usize| first + own.partition_point(|it| section(it.1.role).0 < at) as u32;
            self.variables[own[0].0.index()].marks = std::array::from_fn(mark);
            first += own.len() as u32;
        }
        self.uses = uses.into_iter().map(|it| it.1).collect();
        Some(())
    }

    fn section(&self, var: Var, marks: Range<usize>) -> &[Use] {
        let all = self.variables[var.index()].marks;
        &self.uses[all[marks.start] as usize..all[marks.end] as usize]
    }

    pub(super) fn uses(&self, var: Var) -> &[Use] {
        self.section(var, 0..3)
    }

    /// Those that any change of `var` touches.
    #[inline]
    pub(super) fn plain_uses(&self, var: Var) -> &[Use] {
        self.section(var, 0..2)
    }

    #[inline]
    pub(super) fn argument_uses(&self, var: Var) -> &[Use] {
        self.section(var, 1..2)
    }

    /// Those that compare `var` with `value`.
    #[inline]
    pub(super) fn comparisons(&self, var: Var, value: i64) -> impl Iterator<Item = &Use> {
        let all = self.section(var, 2..3);
        let first = all.partition_point(|it| matches!(it.role, Role::Compared(other) if other < value));
        all[first..].iter().take_while(move |it| matches!(it.role, Role::Compared(other) if other == value))
    }

    #[inline]
    pub(super) fn source(&self, var: Var) -> Source {
        self.variables[var.index()].source
    }

    #[inline]
    pub(super) fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    pub(super) fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    #[inline]
    pub(super) fn constraint(&self, node: NodeId) -> &Constraint {
        self.flat.get(self.node(node).id).expect("a node is made of a constraint")
    }

    /// The function of a node that has one.
    #[inline]
    pub(super) fn call(&self, node: NodeId) -> &Call {
        let Kind::Function(call) = &self.constraint(node).kind else { unreachable!("its form is that of a function") };
        call
    }

    pub fn searched(&self) -> &[Var] {
        &self.searched
    }

    /// Whether `var` is one of its variables that moves change.
    pub fn is_searched(&self, var: Var) -> bool {
        self.variables.get(var.index()).is_some_and(|it| matches!(it.source, Source::Searched | Source::Member { .. }))
    }

    /// The first cost that is not fixed.
    pub(super) fn cost(&self) -> Option<View> {
        self.flat.interface.costs.iter().copied().find(|cost| self.source(cost.var()) != Source::Fixed)
    }

    /// The number of its variables, nodes and uses.
    pub fn size(&self) -> u64 {
        (self.variables.len() + self.nodes.len() + self.uses.len()) as u64
    }

    pub fn bytes(&self) -> usize {
        const PER_VARIABLE: usize = 100;
        const PER_NODE: usize = 64;
        PER_VARIABLE * self.variables.len() + PER_NODE * self.nodes.len() + size_of::<Use>() * self.uses.len()
    }
}

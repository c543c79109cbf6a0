//! A flat model of what is left when all but a few variables keep their values in a solution.
//!
//! It has only the constraints that those touch, and a long row or clause is cut down by its tally, so its making does not
//! read the rest of the model. A global stays whole, with constants for its other arguments.

use rustc_hash::FxHashMap;

use super::State;
use super::network::{Form, Network, NodeId, Role, Source};
use super::structures::Pattern;
use crate::accounts::Source as Origin;
use crate::arithmetic::IntRange;
use crate::flat::{Binding, Constraint, Flat, Kind, Mapping};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::model::Domain;

pub(crate) struct Restriction {
    pub flat: Flat,
    /// For each of its variables but the zero: that of the whole model.
    pub outer: Vec<Var>,
}

struct Builder<'a> {
    net: &'a Network,
    state: &'a State,
    made: Restriction,
    inner: FxHashMap<Var, View>,
    /// The nodes that are touched, in order, each with the places of the free variables in it.
    nodes: Vec<(NodeId, Vec<(Var, Role)>)>,
    places: FxHashMap<NodeId, usize>,
}

impl Mapping for Builder<'_> {
    fn view(&mut self, x: View) -> View {
        self.inner.get(&x.var()).map_or_else(|| View::constant(self.state.min(x)), |inner| x.through(*inner))
    }
}

impl Restriction {
    /// Frees `free`, which are searched and are whole one-hot rows, with all that they define, from the solution in `state`.
    pub fn new(net: &Network, state: &State, free: &[Var]) -> Restriction {
        let made = Restriction { flat: Flat::default(), outer: Vec::new() };
        let mut builder =
            Builder { net, state, made, inner: FxHashMap::default(), nodes: Vec::new(), places: FxHashMap::default() };
        let costs = &net.flat.interface.costs;
        let searched_costs = costs.iter().map(|cost| cost.var()).filter(|var| net.source(*var) == Source::Searched);
        let mut structures = Vec::from_iter(free.iter().filter_map(|var| match net.source(*var) {
            Source::Member { structure, place } => Some((structure, place)),
            _ => None,
        }));
        structures.sort_unstable();
        structures.chunk_by(|a, b| a.0 == b.0).for_each(|members| builder.add_members(members));
        free.iter().copied().chain(searched_costs).for_each(|var| builder.add(var, None));
        // The search branches on declared variables first, so the searched ones borrow the names of some.
        let names = &net.flat.interface.declared[..builder.made.outer.len().min(net.flat.interface.declared.len())];
        builder.close();
        for members in structures.chunk_by(|a, b| a.0 == b.0) {
            let id = net.structures[members[0].0 as usize].id;
            builder.copy(net.flat.get(id).expect("a structure is made of a constraint"));
        }
        std::mem::take(&mut builder.nodes).into_iter().for_each(|(node, places)| builder.restrict(node, &places));
        let costs = costs.iter().map(|cost| builder.view(*cost)).collect();
        let interface = &mut builder.made.flat.interface;
        (interface.declared, interface.visible, interface.costs) = (names.into(), names.to_vec(), costs);
        interface.bindings = (1..=names.len() as u32).map(|var| Binding::Int(Var(var).into())).collect();
        builder.made
    }
}

impl Builder<'_> {
    fn add(&mut self, var: Var, values: Option<Domain>) {
        if !self.inner.contains_key(&var) {
            let domain = values.unwrap_or_else(|| self.net.domains.of(var).clone());
            // A variable that is left with one value is a constant.
            if domain.size() > 1 {
                self.made.flat.origins.push(Origin::SOLVER);
                self.made.outer.push(var);
                self.inner.insert(var, self.made.flat.domains.push_domain(domain).into());
            } else {
                self.inner.insert(var, View::constant(self.state.min(var.into())));
            }
        }
    }

    /// Members of a permutation or a circuit can only trade their values.
    fn add_members(&mut self, members: &[(u32, u32)]) {
        let structure = &self.net.structures[members[0].0 as usize];
        let views = || members.iter().map(|member| structure.members[member.1 as usize]);
        if matches!(structure.pattern, Pattern::Permutation | Pattern::Circuit { .. }) {
            for x in views() {
                let values =
                    views().map(|other| self.state.min(other)).filter(|value| self.net.domains.contains(x, *value));
                self.add(x.var(), Some(Domain::one_of(values.filter_map(|value| x.to_var(value)).collect::<Vec<_>>())));
            }
        }
    }

    /// Finds the nodes that the free variables touch, and frees what those define.
    fn close(&mut self) {
        let (net, state, mut next) = (self.net, self.state, 0);
        while let Some(&var) = self.made.outer.get(next) {
            next += 1;
            let watchers = state.watchers(var).iter().map(|node| (*node, Role::Other));
            for (node, role) in net.uses(var).iter().map(|it| (it.node, it.role)).chain(watchers) {
                let place = *self.places.entry(node).or_insert(self.nodes.len());
                if place == self.nodes.len() {
                    self.nodes.push((node, Vec::new()));
                    let gate = net.node(node).feeds.and_then(|gate| net.node(gate).defines);
                    net.node(node).defines.into_iter().chain(gate).for_each(|(defined, _)| self.add(defined, None));
                }
                self.nodes[place].1.push((var, role));
            }
        }
    }

    fn push(&mut self, kind: Kind, guard: Lit) {
        self.made.flat.push(Constraint { kind, guard, origin: Origin::SOLVER });
    }

    fn copy(&mut self, constraint: &Constraint) {
        let mut copy = constraint.clone();
        copy.map(self);
        self.push(copy.kind, copy.guard);
    }

    fn restrict(&mut self, node: NodeId, places: &[(Var, Role)]) {
        let (own, state) = (self.net.node(node), self.state);
        let tally = state.gauges[node.index()].tally;
        let literal = |&(var, role): &(Var, Role)| match role {
            Role::Above(bound) => Some(var.key().at_least(bound)),
            Role::NotAbove(bound) => Some(!var.key().at_least(bound)),
            _ => None,
        };
        let lits = || places.iter().filter_map(literal);
        let is_met_elsewhere = || tally > lits().filter(|lit| state.is_true(*lit)).count() as i128;
        match own.form {
            Form::Linear(relation) => {
                let (mut sum, guard) = (LinearSum::default().plus(tally), self.lit(own.guard));
                for &(var, role) in places {
                    if let Role::Term(a) = role {
                        sum.add_view(a.into(), self.inner[&var]);
                        sum.constant -= i128::from(a) * i128::from(state.min(var.into()));
                    }
                }
                sum.simplify(&self.made.flat.domains);
                if !self.made.flat.domains.is_false(guard) {
                    self.push(Kind::Linear(sum, relation), guard);
                }
            }
            Form::Clause if is_met_elsewhere() => {}
            Form::AtMostOne | Form::ExactlyOne if is_met_elsewhere() => {
                for lit in lits() {
                    let lit = self.lit(lit);
                    self.made.flat.require(!lit, Origin::SOLVER);
                }
            }
            Form::Clause | Form::AtMostOne | Form::ExactlyOne => {
                let lits = lits().map(|lit| self.lit(lit)).collect();
                let kind = match own.form {
                    Form::Clause => Kind::Clause,
                    Form::AtMostOne => Kind::AtMostOne,
                    _ => Kind::ExactlyOne,
                };
                self.push(kind(lits), Lit::TRUE);
            }
            _ => self.copy(self.net.constraint(node)),
        }
    }
}

impl Restriction {
    /// Allows only solutions whose first cost is at most `ceiling`.
    pub fn cap(&mut self, ceiling: i64) {
        if let Some(cost) = self.flat.interface.costs.first().copied() {
            self.flat.exclude(cost, IntRange::at_least(ceiling + 1), Origin::SOLVER);
        }
    }

    /// Allows only solutions in which its variable at `place` is not as in `values` of the whole model.
    pub fn unsettle(&mut self, place: usize, values: &[i64]) {
        let value = IntRange::point(values[self.outer[place].index()]);
        self.flat.exclude(Var(place as u32 + 1).into(), value, Origin::SOLVER);
    }
}

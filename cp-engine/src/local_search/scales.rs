//! What is typical of each variable and node of a network: guesses that steer a local search, and that nothing rests on.

use rustc_hash::FxHashMap;

use super::network::{Form, Network, NodeId, Source};
use crate::arithmetic::Relation;
use crate::flat::{Function, Kind};
use crate::kernel::store::{Bounds, Var};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scale {
    /// By how much one move changes it.
    pub step: f32,
    /// About how many moves change it.
    pub breadth: u16,
    /// The sign of its effect on the cost, if that is plain.
    pub lean: i8,
    /// Whether it follows a variable that an element has chosen.
    pub reads_cell: bool,
}

#[derive(Debug, Default)]
pub(super) struct Scales {
    pub variables: Vec<Scale>,
    pub nodes: Vec<Scale>,
    /// For an element of constants with one index: the places that the index can have, by their cells.
    pub orders: FxHashMap<NodeId, Vec<u32>>,
    pub has_variable_cells: bool,
}

impl Scales {
    pub fn of(net: &Network) -> Scales {
        let own = |var: Var| {
            let others = if net.source(var) == Source::Fixed { 0 } else { net.domains.size(var.into()) - 1 };
            let breadth = if matches!(net.source(var), Source::Member { .. }) { others.max(8) } else { others };
            Scale { step: (others as f32).sqrt().min(32.0), breadth: breadth.min(8) as u16, ..Scale::default() }
        };
        let variables = (0..net.domains.len() as u32).map(|var| own(Var(var))).collect();
        let mut scales = Scales { variables, ..Scales::default() };
        for node in net.node_ids() {
            let scale = scales.of_node(net, node);
            scales.has_variable_cells |= scale.reads_cell;
            net.node(node).defines.into_iter().for_each(|(var, _)| scales.variables[var.index()] = scale);
            scales.nodes.push(scale);
        }
        scales.add_leans(net);
        scales
    }

    fn of_node(&mut self, net: &Network, node: NodeId) -> Scale {
        let (own, constraint) = (net.node(node).defines.map(|it| it.0), net.constraint(node));
        let (mut scale, mut count) = (Scale::default(), 0_usize);
        constraint.each_use(|var, size| {
            if Some(var) != own && net.source(var) != Source::Fixed {
                let input = self.variables[var.index()];
                scale.step += input.step * size as f32;
                scale.breadth = scale.breadth.saturating_add(input.breadth);
                scale.reads_cell |= input.reads_cell;
                count += 1;
            }
        });
        let mean = (scale.step / count.max(1) as f32).max(1.0);
        match (net.node(node).form, &constraint.kind) {
            (Form::Element, Kind::Function(call)) => {
                let Function::Element(lengths) = &call.function else { unreachable!("its form is that of an element") };
                let (indices, cells) = call.operands.split_at(lengths.len());
                let reads_cell = cells.iter().any(|cell| net.source(cell.var()) != Source::Fixed);
                if let ([index], false) = (indices, reads_cell) {
                    let is_possible = |place: &u32| net.domains.contains(*index, (*place).into());
                    let mut order: Vec<u32> = (0..cells.len() as u32).filter(is_possible).collect();
                    order.sort_by_cached_key(|place| net.domains.min(cells[*place as usize]));
                    self.orders.insert(node, order);
                }
                let spread = net.domains.range(call.result).size() as f32 / (cells.len() as f32).sqrt();
                Scale { step: spread.max(1.0), reads_cell, ..scale }
            }
            (Form::Linear(Relation::Ne), _) => Scale { step: 1.0, ..scale },
            (Form::Linear(_) | Form::Max | Form::Function | Form::Predicate(None), _) => Scale { step: mean, ..scale },
            _ => Scale { step: 1.0, ..scale },
        }
    }

    fn add_leans(&mut self, net: &Network) {
        let Some(cost) = net.cost() else { return };
        self.variables[cost.var().index()].lean = cost.key.sign() as i8;
        for node in net.node_ids().rev() {
            let Some((own, coefficient)) = net.node(node).defines else { continue };
            let lean = self.variables[own.index()].lean;
            let mut pass_on = |var: Var, sign: i8| {
                let input = &mut self.variables[var.index()].lean;
                *input = if *input == 0 { lean * sign } else { *input };
            };
            match (net.node(node).form, &net.constraint(node).kind) {
                (Form::Linear(_), Kind::Linear(sum, _)) => {
                    sum.terms.iter().for_each(|&(a, var)| pass_on(var, -coefficient * a.signum() as i8));
                }
                (Form::Max, Kind::Function(call)) => {
                    call.operands.iter().for_each(|x| pass_on(x.var(), (x.key.sign() * call.result.key.sign()) as i8));
                }
                _ => {}
            }
        }
    }
}

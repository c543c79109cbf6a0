//! Simple generalised flow cover inequalities (Van Roy and Wolsey, 1986).
//!
//! A row is read as a node: `inflows - outflows <= limit`, where a flow is at most its capacity, and is 0 unless its
//! switch is on. A cover is a set of flows whose capacities, in less out, exceed the limit by some `excess > 0`. Then
//!
//! ```text
//! sum over the cover's inflows of (flow + max(0, capacity - excess) * (1 - switch))
//!     <= limit + the capacities of the cover's outflows + sum over the other outflows of (flow or excess * switch)
//! ```

use super::inequality::{Inequality, Literal, Side, add_product, float, product, width};
use super::structure::Bound;
use super::{Column, Cuts, EXACT_WORK, Family, Point, Structure, TOLERANCE};

pub(crate) fn flow_covers(point: &Point, structure: &Structure, cuts: &mut Cuts) {
    for row in point.rows.iter().take(point.model_rows) {
        if cuts.is_exhausted() {
            return;
        }
        cuts.spend(2 + row.terms.len());
        // A row of binaries is a knapsack, whose own covers are stronger.
        if !row.terms.iter().any(|term| point.is_wide(term.0)) {
            continue;
        }
        for inequality in Inequality::sides(row) {
            cuts.spend(20 + row.terms.iter().map(|term| 2 * EXACT_WORK + structure.search_work(term.0)).sum::<usize>());
            let Some(node) = Node::new(point, structure, &inequality) else { continue };
            // The two agree where a flow fills what its switch opens.
            for usage in [Flow::openness, Flow::fullness] {
                cuts.spend(4 * EXACT_WORK * node.flows.len());
                let cut = node.cover(usage).and_then(|(cover, excess)| node.inequality(&cover, excess));
                if cuts.offer(point, Family::FlowCover, cut.filter(|cut| cut.violation(point.values) > TOLERANCE)) {
                    break;
                }
            }
        }
    }
}

/// `rate` times the slack of a bound.
struct Flow {
    bound: Bound,
    rate: i128,
    is_inflow: bool,
    capacity: Option<i128>,
    /// Without one, it is always on.
    switch: Option<Literal>,
    amount: f64,
    switch_value: f64,
}

impl Flow {
    fn new(point: &Point, structure: &Structure, column: Column, coefficient: i128) -> Option<Flow> {
        let extent = point.extent(column);
        let bound = Side::BOTH.into_iter().find_map(|side| Bound::simple(point, column, side))?;
        let indicator = if extent.is_binary() {
            Some((Literal { column, is_positive: true }, 1))
        } else {
            structure.indicator(point, column)
        };
        let (rate, switch) = (coefficient.abs(), indicator.map(|it| it.0));
        Some(Flow {
            bound,
            rate,
            is_inflow: bound.side == Side::least(coefficient),
            capacity: indicator.map(|it| it.1).or(width(extent)).and_then(|width| product(rate, width)),
            switch,
            amount: float(rate) * bound.slack(point.values),
            switch_value: switch.map_or(1.0, |literal| literal.value(point.values)),
        })
    }

    fn openness(&self) -> f64 {
        if self.switch.is_some() { self.switch_value } else { self.fullness() }
    }

    fn fullness(&self) -> f64 {
        self.capacity.map_or(0.0, |capacity| self.amount / float(capacity))
    }
}

struct Node {
    flows: Vec<Flow>,
    limit: i128,
}

impl Node {
    /// Gives `None` also if no switch is fractional.
    fn new(point: &Point, structure: &Structure, inequality: &Inequality) -> Option<Node> {
        let mut node = Node { flows: Vec::new(), limit: inequality.upper };
        for &(column, coefficient) in &inequality.terms {
            let flow = Flow::new(point, structure, column, coefficient)?;
            node.limit = add_product(node.limit, -coefficient, flow.bound.constant)?;
            if flow.capacity != Some(0) {
                node.flows.push(flow);
            }
        }
        node.flows.iter().any(|flow| super::is_fractional(flow.switch_value)).then_some(node)
    }

    /// Which flows are in a cover, and its excess. It starts from all the outflows, and greedily puts well-used inflows
    /// in and takes little-used outflows out.
    fn cover(&self, usage: fn(&Flow) -> f64) -> Option<(Vec<bool>, i128)> {
        let (mut cover, mut excess, mut moves) = (vec![false; self.flows.len()], -self.limit, Vec::new());
        for (index, flow) in self.flows.iter().enumerate() {
            let Some(capacity) = flow.capacity else { continue };
            if !flow.is_inflow {
                cover[index] = true;
                excess = add_product(excess, -1, capacity)?;
            }
            moves.push((if flow.is_inflow { 1.0 - usage(flow) } else { usage(flow) }, capacity, index));
        }
        moves.sort_by(|a, b| (a.0 / float(a.1)).total_cmp(&(b.0 / float(b.1))));
        let mut made = 0;
        while excess <= 0 {
            let &(_, capacity, index) = moves.get(made)?;
            (excess, made) = (excess + capacity, made + 1);
            cover[index] ^= true;
        }
        moves[..made].sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, capacity, index) in &moves[..made] {
            if capacity < excess {
                excess -= capacity;
                cover[index] ^= true;
            }
        }
        Some((cover, excess))
    }

    fn inequality(&self, cover: &[bool], excess: i128) -> Option<Inequality> {
        let mut cut = Inequality::at_most(self.limit);
        for (flow, &is_in_cover) in self.flows.iter().zip(cover) {
            match (flow.is_inflow, is_in_cover, flow.switch) {
                (true, false, _) => {}
                (true, true, switch) => {
                    flow.bound.add_slack_to(&mut cut, flow.rate)?;
                    if let Some(switch) = switch {
                        cut.add_literal((flow.capacity? - excess).max(0), !switch)?;
                    }
                }
                (false, true, _) => cut.add_constant(-1, flow.capacity?)?,
                (false, false, Some(switch)) if float(excess) * flow.switch_value < flow.amount => {
                    cut.add_literal(-excess, switch)?;
                }
                (false, false, _) => flow.bound.add_slack_to(&mut cut, -flow.rate)?,
            }
        }
        Some(cut)
    }
}

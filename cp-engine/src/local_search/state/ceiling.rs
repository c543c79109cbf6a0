//! A ceiling on the cost. It narrows the cost's range, so the excess shows as a violation of what defines the cost. A
//! maximum passes it on to its operands, so that each that is too great is violated by itself.

use super::State;
use crate::kernel::store::{Bounds, Var, View};
use crate::local_search::network::{Form, Network, Source};

impl State {
    /// Keeps the cost at most `ceiling`, in place of any other, and tells whether its domain allows that.
    pub(in crate::local_search) fn set_ceiling(&mut self, net: &Network, ceiling: Option<i64>) -> bool {
        let mut changed = std::mem::take(&mut self.capped);
        changed.iter().for_each(|var| self.ranges[var.index()] = net.domains.range((*var).into()));
        let is_possible = net.cost().zip(ceiling).is_none_or(|(cost, ceiling)| self.cap(net, cost, ceiling));
        changed.extend(&self.capped);
        for var in changed {
            match net.source(var) {
                Source::Defined(node) => _ = self.open(net, node),
                _ => self.write(net, var, self.nearest(net, var, self.values[var.index()].into())),
            }
        }
        self.propagate(net);
        self.commit();
        is_possible
    }

    fn cap(&mut self, net: &Network, cost: View, ceiling: i64) -> bool {
        let mut waiting = vec![(cost, ceiling)];
        while let Some((x, ceiling)) = waiting.pop() {
            let Some(most) = net.domains.least_from(-x, -ceiling).map(|it| -it) else { return false };
            let (var, end): (Var, i64) = (x.var(), x.to_var(most).expect("it is a value of the view"));
            let range = &mut self.ranges[var.index()];
            let (limit, other) =
                if x.key.is_negative() { (&mut range.lo, range.hi) } else { (&mut range.hi, range.lo) };
            let is_tighter = (end - *limit) * x.key.sign() < 0 && (end - other) * x.key.sign() >= 0;
            if !is_tighter || matches!(net.source(var), Source::Member { .. }) {
                continue;
            }
            *limit = end;
            self.capped.push(var);
            if let Source::Defined(node) = net.source(var)
                && net.node(node).form == Form::Max
                && net.call(node).result.key == x.key
            {
                let (call, key_most) = (net.call(node), end * x.key.sign());
                let ceiling = call.result.of_key(key_most);
                waiting
                    .extend(call.operands.iter().filter(|it| net.domains.max(**it) > ceiling).map(|it| (*it, ceiling)));
            }
        }
        true
    }
}

//! Turns cliques of `x != y + k` into all different.

use fixedbitset::FixedBitSet;

use super::LEAST_CLIQUE;
use crate::arithmetic::Relation;
use crate::constraints::post_implied_all_different;
use crate::graph::{Link, cover_by_cliques};
use crate::model::{Lowering, Unequal};
use crate::primitives::linear::{self, LinearSum};
use crate::store::{Lit, Var, View};

/// Posts all of `pairs`: in cliques, or else one by one.
pub(super) fn post(pairs: &[Unequal], to: &mut Lowering) {
    let links: Vec<_> = pairs.iter().map(|pair| Link { from: pair.x.0, to: pair.y.0, offset: pair.offset }).collect();
    let mut covered = FixedBitSet::with_capacity(pairs.len());
    for clique in cover_by_cliques(&links, LEAST_CLIQUE) {
        let xs: Vec<View> = clique.members.iter().map(|&(var, offset)| View::from(Var(var)).plus(offset)).collect();
        to.engine.post_for(pairs[clique.links[0]].source);
        post_implied_all_different(&xs, to);
        covered.extend(clique.links);
    }
    for Unequal { x, y, offset, source } in covered.zeroes().map(|place| pairs[place]) {
        let mut sum = LinearSum::difference(x.into(), View::from(y).plus(offset.into()));
        sum.simplify(to.store());
        to.engine.post_for(source);
        linear::post(to.engine, Lit::TRUE, sum, Relation::Ne);
    }
}

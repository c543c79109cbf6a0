//! A few good solutions that differ from each other, for neighbourhoods to combine.

use std::sync::Arc;

/// A value for each variable of the flat model, and the costs.
pub(super) type Pooled = (Arc<[i64]>, Vec<i64>);

/// The best comes first. Of equal ones, the newest does.
#[derive(Default)]
pub(crate) struct Pool(Vec<Pooled>);

impl Pool {
    /// Takes a solution that it does not have. If it is full, only the better of that one and the nearest stays.
    pub(super) fn add(&mut self, new: Pooled, most: usize) {
        let distance = |old: &Pooled| old.0.iter().zip(new.0.iter()).filter(|(a, b)| a != b).count();
        let nearest = self.0.iter().map(distance).enumerate().min_by_key(|it| it.1);
        match nearest {
            Some((_, 0)) => return,
            Some((at, _)) if self.0.len() >= most && self.0[at].1 < new.1 => return,
            Some((at, _)) if self.0.len() >= most => _ = self.0.remove(at),
            _ => {}
        }
        self.0.insert(self.0.partition_point(|old| old.1 < new.1), new);
    }

    pub(super) fn all(&self) -> &[Pooled] {
        &self.0
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|it| size_of_val(&*it.0)).sum()
    }
}

#[test]
fn a_full_pool_keeps_the_best_and_the_distant() {
    let mut pool = Pool::default();
    for (point, cost) in
        [([9, 9, 9], 8), ([0, 0, 0], 5), ([0, 0, 0], 5), ([0, 0, 1], 4), ([0, 1, 1], 6), ([1, 0, 1], 4)]
    {
        pool.add((point.into(), vec![cost]), 2);
    }
    assert_eq!(pool.all().iter().map(|it| it.0.to_vec()).collect::<Vec<_>>(), [[1, 0, 1], [9, 9, 9]]);
}

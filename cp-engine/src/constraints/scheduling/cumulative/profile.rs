//! The load over time of a set of blocks, kept up to date as blocks come and go.

/// A load of `height` from `start` up to `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Block {
    pub start: i64,
    pub end: i64,
    pub height: i64,
}

impl Block {
    pub fn mirrored(self) -> Block {
        Block { start: -self.end, end: -self.start, height: self.height }
    }

    pub fn covers(self, other: Block) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

struct Step {
    time: i64,
    /// The load until the next step.
    height: i64,
    /// How many blocks start or end here. So a stretch between steps is wholly inside a block, or wholly outside.
    edges: i64,
}

#[derive(Default)]
pub(super) struct Profile(Vec<Step>);

impl Profile {
    pub fn replace(&mut self, old: Block, new: Block) {
        for (block, sign) in [(new, 1), (old, -1)].into_iter().filter(|(block, _)| block.height > 0) {
            let (first, last) = (self.step_at(block.start), self.step_at(block.end));
            self.0[first..last].iter_mut().for_each(|step| step.height += sign * block.height);
            for at in [last, first] {
                self.0[at].edges += sign;
                if self.0[at].edges == 0 {
                    self.0.remove(at);
                }
            }
        }
    }

    fn step_at(&mut self, time: i64) -> usize {
        self.0.binary_search_by_key(&time, |step| step.time).unwrap_or_else(|at| {
            let height = self.0[..at].last().map_or(0, |step| step.height);
            self.0.insert(at, Step { time, height, edges: 0 });
            at
        })
    }

    /// The stretches that end after `time`, in order. If time `is_mirrored`, so are they.
    pub fn stretches_after(&self, time: i64, is_mirrored: bool) -> impl Iterator<Item = Block> {
        let stretch = |at: usize| Block { start: self.0[at].time, end: self.0[at + 1].time, height: self.0[at].height };
        let count = self.0.len().saturating_sub(1);
        let first = if is_mirrored {
            count - self.0.partition_point(|step| step.time < -time).min(count)
        } else {
            self.0.partition_point(|step| step.time <= time).saturating_sub(1)
        };
        (first..count).map(move |at| if is_mirrored { stretch(count - 1 - at).mirrored() } else { stretch(at) })
    }

    /// The stretches of constant load, in order.
    pub fn stretches(&self) -> impl Iterator<Item = Block> {
        self.0.windows(2).map(|pair| Block { start: pair[0].time, end: pair[1].time, height: pair[0].height })
    }
}

//! The rows of a table that are still possible, as a sparse bitset that backtracking restores (Demeulenaere and others,
//! 2016). An update reads only the words that are not yet zero.

use crate::constraints::choices::Choices;
use crate::kernel::propagation::{Context, Engine};
use crate::kernel::store::{Cell, Store};

/// A fixed set of rows. Only one of the two forms is filled, so a table's masks take space linear in its cells.
#[derive(Default)]
pub(super) struct Mask {
    dense: Vec<u64>,
    sparse: Vec<(u32, u64)>,
}

impl Mask {
    /// The set of the sorted `rows`, out of `count`.
    pub fn new(rows: &[u32], count: usize) -> Mask {
        let words = rows.chunk_by(|a, b| a / 64 == b / 64);
        let sparse: Vec<_> = words.map(|rows| (rows[0] / 64, rows.iter().map(|row| 1 << (row % 64)).sum())).collect();
        if 8 * sparse.len() < count.div_ceil(64) {
            return Mask { dense: Vec::new(), sparse };
        }
        let mut dense = vec![0; count.div_ceil(64)];
        sparse.into_iter().for_each(|(word, bits)| dense[word as usize] = bits);
        Mask { dense, sparse: Vec::new() }
    }

    /// Its words, with their indices: at least those of `wanted` that are not zero.
    #[inline]
    pub fn words(&self, wanted: &[u32]) -> impl Iterator<Item = (usize, u64)> {
        let wanted = if self.dense.is_empty() { &[] } else { wanted };
        let dense = wanted.iter().map(|word| (*word as usize, self.dense[*word as usize]));
        dense.chain(self.sparse.iter().map(|&(word, bits)| (word as usize, bits)))
    }
}

/// The words in which all of `count` rows are set.
pub(super) fn full_words(count: usize) -> impl Iterator<Item = u64> {
    (0..count).step_by(64).map(move |first| u64::MAX >> (64 - (count - first).min(64)))
}

pub(super) struct Rows {
    pub count: usize,
    pub choices: Choices,
    /// By choice: the rows that name it.
    pub masks: Vec<Mask>,
    /// By column: the rows that have a wildcard there.
    pub wildcards: Vec<Mask>,
    words: Cell,
    /// The indices of the words, those that are not zero first.
    order: Vec<u32>,
    live_words: Cell,
    scratch: Vec<u64>,
    lost: Vec<u32>,
}

impl Rows {
    pub fn new(count: usize, choices: Choices, masks: Vec<Mask>, wildcards: Vec<Mask>, engine: &mut Engine) -> Rows {
        let length = count.div_ceil(64);
        Rows {
            count,
            choices,
            masks,
            wildcards,
            words: engine.new_cells(full_words(count).map(|word| word as i64)),
            order: (0..length as u32).collect(),
            live_words: engine.new_cells([length as i64]),
            scratch: vec![0; length],
            lost: Vec::new(),
        }
    }

    /// The indices of the words that still have a row.
    #[inline]
    pub fn live(&self, store: &Store) -> &[u32] {
        &self.order[..store.cell(self.live_words) as usize]
    }

    #[inline]
    pub fn word(&self, index: usize, store: &Store) -> u64 {
        store.cell(self.words.offset(index)) as u64
    }

    /// Drops the rows of the choices that were lost. Tells whether a choice may have lost its last row.
    pub fn update(&mut self, cx: &mut Context) -> bool {
        let mut lost = std::mem::take(&mut self.lost);
        let mut changed = self.choices.update(&mut lost, cx);
        lost.sort_unstable();
        let mut rest = &lost[..];
        while let Some(&first) = rest.first() {
            let column = self.choices.column(first);
            let (own, later) = rest.split_at(rest.partition_point(|choice| self.choices.column(*choice) == column));
            changed |= self.update_column(column, own, cx);
            rest = later;
        }
        self.lost = lost;
        changed
    }

    /// Works from the lost choices or from the live ones, whichever are fewer.
    fn update_column(&mut self, column: usize, lost: &[u32], cx: &mut Context) -> bool {
        let mut size = cx.cell(self.live_words) as usize;
        let (live, kept) = (&self.order[..size], self.choices.live(column, cx));
        let from_kept = kept.len() < lost.len();
        live.iter().for_each(|word| self.scratch[*word as usize] = 0);
        let masks = if from_kept { kept } else { lost }.iter().map(|choice| &self.masks[*choice as usize]);
        for mask in masks.chain(from_kept.then_some(&self.wildcards[column])) {
            mask.words(live).for_each(|(word, bits)| self.scratch[word] |= bits);
        }
        let mut changed = false;
        for place in (0..size).rev() {
            let index = self.order[place] as usize;
            let old = self.word(index, cx);
            let new = old & if from_kept { self.scratch[index] } else { !self.scratch[index] };
            if new != old {
                changed = true;
                cx.set_cell(self.words.offset(index), new as i64);
            }
            if new == 0 {
                size -= 1;
                self.order.swap(place, size);
            }
        }
        cx.set_cell(self.live_words, size as i64);
        changed
    }
}

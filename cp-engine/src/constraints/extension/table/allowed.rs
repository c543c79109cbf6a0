//! Compact-table, with wildcards (Demeulenaere and others, 2016; Verhaeghe, Lecoutre and Schaus, 2017).
//!
//! A value goes when no possible row names it or has a wildcard. Each value remembers the word in which it last found
//! a row, so a run is usually linear in the live values and words.

use super::rows::{Rows, full_words};
use crate::kernel::propagation::{Context, Cost, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, Store};

const NO_ROW: u32 = u32::MAX;

pub(super) struct Allowed {
    rows: Rows,
    /// By choice: a word of its mask, and that word's index.
    residues: Vec<(usize, u64)>,
    /// The rows that an explanation has yet to rule out, and the indices of the words that have some.
    unexplained: (Vec<u64>, Vec<u32>),
}

impl Allowed {
    pub fn new(rows: Rows) -> Allowed {
        Allowed { residues: vec![(0, 0); rows.choices.len()], rows, unexplained: Default::default() }
    }

    fn filter_column(&mut self, column: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let rows = &mut self.rows;
        if rows.wildcards[column].words(rows.live(cx)).any(|(word, bits)| rows.word(word, cx) & bits != 0) {
            return Ok(());
        }
        for place in (0..rows.choices.live(column, cx).len()).rev() {
            let choice = rows.choices.live(column, cx)[place];
            let is_support = |&(word, bits): &(usize, u64)| rows.word(word, cx) & bits != 0;
            if !is_support(&self.residues[choice as usize]) {
                let support = rows.masks[choice as usize].words(rows.live(cx)).find(is_support);
                match support {
                    Some(support) => self.residues[choice as usize] = support,
                    None => rows.choices.refute(choice, cx)?,
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Allowed {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.rows.choices.subscribe(to);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn notice(&mut self, choice: u32, _gain: i64, store: &mut Store) -> bool {
        self.rows.choices.notice(choice, store)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if self.rows.update(cx) {
            if self.rows.live(cx).is_empty() {
                return Err(cx.fail(Lazy(NO_ROW)));
            }
            (0..self.rows.choices.width()).try_for_each(|column| self.filter_column(column, cx))?;
        }
        Ok(Progress::Partial)
    }

    /// Covers the rows that would support the choice with absent values of other columns, first those that are free.
    fn explain(&mut self, refuted: u32, _fact: Lit, why: &mut Explainer) {
        let (Rows { choices, masks, wildcards, count, .. }, (left, words)) = (&self.rows, &mut self.unexplained);
        let own_column = (refuted != NO_ROW).then(|| choices.column(refuted));
        left.clear();
        left.extend(full_words(*count));
        words.clear();
        words.extend(0..left.len() as u32);
        if let Some(column) = own_column {
            left.fill(0);
            let supports = masks[refuted as usize].words(words).chain(wildcards[column].words(words));
            supports.for_each(|(word, bits)| left[word] |= bits);
        }
        for at_root in [true, false] {
            for column in (0..choices.width()).filter(|column| Some(*column) != own_column) {
                words.retain(|word| left[*word as usize] != 0);
                if words.is_empty() {
                    return;
                }
                for choice in choices.all(column) {
                    let absent = !choices.lit(choice);
                    if (why.root_lower(absent.key) >= absent.bound) == at_root && why.is_true(absent) {
                        let mut covered = 0;
                        masks[choice as usize].words(words).for_each(|(word, bits)| {
                            covered |= left[word] & bits;
                            left[word] &= !bits;
                        });
                        why.extend((covered != 0).then_some(absent));
                    }
                }
            }
        }
        debug_assert!(left.iter().all(|word| *word == 0));
    }
}

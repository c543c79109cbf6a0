//! Compact-table for forbidden rows, which are distinct (Verhaeghe, Lecoutre and Schaus, 2017).
//!
//! A value goes when the possible rows that name it are as many as the combinations of the other domains. Those domains
//! are the reason.

use super::rows::Rows;
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Store, View};

pub(super) struct Forbidden {
    pub xs: Vec<View>,
    pub rows: Rows,
}

impl Propagator for Forbidden {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.rows.choices.subscribe(to);
        to.add_all(&self.xs, Change::Domain);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn notice(&mut self, choice: u32, _gain: i64, store: &mut Store) -> bool {
        self.rows.choices.notice(choice, store)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.rows.update(cx);
        let rows = &self.rows;
        let possible: u32 = rows.live(cx).iter().map(|word| rows.word(*word as usize, cx).count_ones()).sum();
        if possible == 0 {
            return Ok(Progress::Entailed);
        }
        // Where this saturates, its quotient by one size is still more than any number of rows.
        let combinations = self.xs.iter().fold(1_u128, |product, x| product.saturating_mul(cx.size(*x).into()));
        for (column, x) in self.xs.iter().enumerate() {
            let others = combinations / u128::from(cx.size(*x));
            if others > possible.into() {
                continue;
            }
            let mut pruned = false;
            for place in 0..rows.choices.live(column, cx).len() {
                let choice = rows.choices.live(column, cx)[place];
                let words = rows.masks[choice as usize].words(rows.live(cx));
                if others == words.map(|(word, bits)| (rows.word(word, cx) & bits).count_ones()).sum::<u32>().into() {
                    let rest = self.xs[..column].iter().chain(&self.xs[column + 1..]);
                    cx.set(!rows.choices.lit(choice), because(|why| rest.for_each(|x| why.add_domain(*x))))?;
                    pruned = true;
                }
            }
            if pruned {
                // The sizes and the rows no longer agree.
                break;
            }
        }
        Ok(Progress::Partial)
    }
}

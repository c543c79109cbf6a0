//! A constraint with a propagator of its own: at most `limit` of some variables have the value `value`.
//!
//! It counts incrementally, in a cell that is restored on backtracking, and goes passive when it has done its work.

use cp::prelude::*;
use cp::propagator::{
    Cell, Change, Context, Contradiction, Cost, Progress, Propagator, Store, Subscriptions, View, because, custom,
};
use cp::{BoolExpr, IntoIntExpr};

fn at_most_of(xs: impl IntoIterator<Item: IntoIntExpr>, value: i64, limit: usize) -> BoolExpr {
    let holds = move |values: &[i64]| values.iter().filter(|own| **own == value).count() <= limit;
    custom(xs, holds, move |xs, setup| {
        let taken = xs.iter().filter(|x| setup.store().value(**x) == Some(value)).count();
        AtMostOf { xs: xs.to_vec(), value, limit, taken: setup.cells([taken as i64]) }
    })
}

struct AtMostOf {
    xs: Vec<View>,
    value: i64,
    limit: usize,
    /// At least the number of variables that are fixed to the value: one fixed while posting may be counted twice.
    taken: Cell,
}

impl Propagator for AtMostOf {
    fn subscribe(&self, to: &mut Subscriptions) {
        for (index, x) in self.xs.iter().enumerate() {
            to.add_tagged(*x, Change::Fixed, index as u32);
        }
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    /// Sleeps through every change until the limit is reached.
    fn notice(&mut self, index: u32, _: i64, store: &mut Store) -> bool {
        let is_taken = store.value(self.xs[index as usize]) == Some(self.value);
        store.set_cell(self.taken, store.cell(self.taken) + i64::from(is_taken));
        is_taken && store.cell(self.taken) >= self.limit as i64
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let (takers, others): (Vec<View>, Vec<View>) = self.xs.iter().partition(|x| cx.value(**x) == Some(self.value));
        if takers.len() < self.limit {
            return Ok(Progress::Fixpoint);
        }
        // `Unexplained` would do as the reason too. This one is smaller, so the search learns more from it.
        for x in takers[self.limit..].iter().chain(&others) {
            cx.remove(
                *x,
                self.value,
                because(|why| takers[..self.limit].iter().for_each(|taker| why.add_value(*taker))),
            )?;
        }
        Ok(Progress::Entailed)
    }
}

model! {
    /// Six guests at three tables of two. Guests with neighbouring numbers have quarrelled.
    fn seating() -> Seating {
        var table: [0..3; 6];
        for number in 0..3 {
            at_most_of(&table, number, 2);
        }
        for pair in table.windows(2) {
            pair[0] != pair[1];
        }
    }
}

fn main() -> Result<(), cp::Error> {
    println!("{} seatings", seating()?.solver().solutions().count());
    Ok(())
}

#[test]
fn passes_the_harness() {
    use cp::harness::{Claim, check};
    check(|case| {
        let (xs, value, limit) = (case.ints(0..=5, -1..=2), case.number(-1..=2), case.length(0..=3));
        let constraint = at_most_of(&xs, value, limit);
        Claim::new(constraint, move |v| v.of(&xs).iter().filter(|own| **own == value).count() <= limit)
            .reaching(Consistency::Domain)
    });
}

#[test]
fn counts_the_seatings() {
    assert_eq!(seating().unwrap().solver().solutions().count(), 30);
}

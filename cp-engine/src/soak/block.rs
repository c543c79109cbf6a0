//! A small random model of rows, clauses and tables, in the shapes that presolve looks for. The same seed makes it again.

use std::ops::RangeInclusive;

use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::constraints::{all_different, at_most_one, exactly_one, odd_parity};
use crate::{AnyVar, BoolExpr, BoolVar, Domain, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, Model};
use crate::{all, any, element, max, sum};

/// The most assignments of one block.
const ROOM: usize = 400;

/// An expression, and its value at the point that the constraints are made to fit.
type Valued = (IntExpr, i64);

pub(super) struct Maker<'a> {
    pub rng: &'a mut SmallRng,
    pub model: &'a mut Model,
    /// Each with its value at that point.
    pub flags: Vec<(BoolVar, bool)>,
    pub xs: Vec<(IntVar, i64)>,
}

pub(super) struct Block {
    pub flags: Vec<BoolVar>,
    pub xs: Vec<IntVar>,
    pub cost: IntExpr,
}

impl Block {
    /// Declares its Booleans and then its integers, and posts its constraints.
    pub fn add_to(model: &mut Model, seed: u64) -> Block {
        let rng = &mut SmallRng::seed_from_u64(seed);
        let (count, ratio) = (rng.random_range(2..=7), rng.random_range(1..=3));
        let flags: Vec<_> = (0..count).map(|_| (model.bool_var(), rng.random_ratio(ratio, 5))).collect();
        let (mut xs, mut assignments) = (Vec::new(), 1 << count);
        while xs.is_empty() || (assignments * 3 <= ROOM && xs.len() < 5) {
            let (first, stride) = (rng.random_range(-1..=1), [1, 1, 1, 1, 2, 3][rng.random_range(0..6)]);
            let size = if xs.len() % 2 == 1 { 3 } else { rng.random_range(3..=(ROOM / assignments).clamp(3, 6)) };
            let values: Vec<i64> = (0..size as i64).map(|step| first + stride * step).collect();
            xs.push((model.int_var(Domain::one_of(&values)), values[rng.random_range(0..size)]));
            assignments *= size;
        }
        let mut maker = Maker { rng, model, flags, xs };
        (0..maker.number(1..=6)).for_each(|_| maker.post());
        let cost = maker.cost();
        Block { flags: maker.flags.iter().map(|it| it.0).collect(), xs: maker.xs.iter().map(|it| it.0).collect(), cost }
    }

    pub fn variables(&self) -> impl Iterator<Item = AnyVar> {
        self.flags.iter().map(AnyVar::new).chain(self.xs.iter().map(AnyVar::new))
    }
}

impl Maker<'_> {
    fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.rng.random_range(range)
    }

    fn some<T: Copy>(items: &[T], counts: RangeInclusive<usize>, rng: &mut SmallRng) -> Vec<T> {
        let mut items = items.to_vec();
        items.shuffle(rng);
        items.truncate(rng.random_range(counts));
        items
    }

    fn x(&mut self) -> (IntVar, i64) {
        *self.xs.choose(self.rng).expect("there is an integer")
    }

    fn literal(&mut self) -> (BoolExpr, bool) {
        let (flag, truth) = *self.flags.choose(self.rng).expect("there is a Boolean");
        let ((x, value), limit) = (self.x(), self.number(0..=2));
        match self.number(0..=9) {
            0 => (x.eq(limit), value == limit),
            1 => (x.ge(limit), value >= limit),
            2..=5 => (flag.into_bool_expr(), truth),
            _ => (!flag, !truth),
        }
    }

    fn table(&mut self, (x, value): (IntVar, i64)) -> Valued {
        let cells = [(); 18].map(|()| self.number(-2..=5));
        (element(cells, x + 1), cells[(value + 1) as usize])
    }

    /// A weighted sum of some of the Booleans, and of up to `most_ints` integers.
    fn row(&mut self, weights: RangeInclusive<i64>, most_ints: usize) -> Valued {
        let flags = Maker::some(&self.flags, usize::from(most_ints == 0) * 2..=6, self.rng);
        let xs = Maker::some(&self.xs, most_ints.min(1)..=most_ints, self.rng);
        let terms = flags.iter().map(|(flag, truth)| (flag.as_int(), i64::from(*truth)));
        terms.chain(xs.iter().map(|(x, value)| (x.into_int_expr(), *value))).fold(
            (sum::<IntExpr>([]), 0),
            |total, term| {
                let weight = self.number(weights.clone());
                (total.0 + term.0 * weight, total.1 + term.1 * weight)
            },
        )
    }

    /// A comparison that holds at the point.
    fn met(&mut self, (expr, value): Valued) -> BoolExpr {
        let slack = self.number(0..=2);
        match self.number(0..=6) {
            0 | 1 => expr.eq(value),
            2 => expr.ne(value + 1 + slack),
            3 => expr.ge(value - slack),
            _ => expr.le(value + slack),
        }
    }

    fn clause(&mut self, lengths: RangeInclusive<i64>) -> BoolExpr {
        let mut lits: Vec<_> = (0..self.number(lengths)).map(|_| self.literal()).collect();
        if !lits.iter().any(|lit| lit.1) {
            lits[0].0 = !lits[0].0.clone();
        }
        any(lits.into_iter().map(|lit| lit.0))
    }

    /// Some Booleans, with signs such that at most the first holds at the point.
    fn one_hot(&mut self, has_one: bool) -> Vec<BoolExpr> {
        let flags = Maker::some(&self.flags, 3..=6, self.rng).into_iter().enumerate();
        flags
            .map(|(at, (flag, truth))| if truth == (has_one && at == 0) { flag.into_bool_expr() } else { !flag })
            .collect()
    }

    /// Posts a constraint that holds at the point.
    pub fn post(&mut self) {
        let constraint = self.constraint();
        self.model.post(constraint);
    }

    fn constraint(&mut self) -> BoolExpr {
        let ((x, a), (y, b)) = (self.x(), self.x());
        match self.number(0..=17) {
            0 => self.clause(2..=4),
            1 => all([(); 3].map(|()| self.clause(2..=2))),
            3 => {
                let row = self.row(-4..=6, 3);
                self.met(row)
            }
            4 => {
                let most = self.number(1..=5);
                let row = self.row(1..=most, 0);
                self.met(row)
            }
            5 => {
                // Parallel rows, and one that contains them.
                let (row, value) = self.row(-2..=3, 2);
                let rows = [1, 2, -1, 1].map(|factor| (row.clone() * factor, value * factor));
                let guarded = rows.map(|row| self.met(row) | (self.literal().0 & self.rng.random::<bool>()));
                all(guarded) & self.met((row + x * 2, value + a * 2))
            }
            6 => {
                let (lit, truth) = self.literal();
                let (off, big) = (if truth { lit } else { !lit }, self.number(2..=20));
                (x - y + off.as_int() * big).le(a - b + big + self.number(0..=1))
            }
            7 => {
                let (row, value) = self.row(-2..=2, 2);
                let modulus = self.number(2..=3);
                (row * modulus + x).eq(value * modulus + a)
            }
            8 => all([(); 2].map(|()| {
                let lits = [(); 4].map(|()| self.literal());
                let is_odd = lits.iter().filter(|lit| lit.1).count() % 2 == 1;
                odd_parity(lits.map(|lit| lit.0)).iff(is_odd)
            })),
            9 => exactly_one(self.one_hot(true)),
            10 => {
                let has_one = self.rng.random();
                let lits = self.one_hot(has_one);
                let pairs = (0..lits.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
                if self.rng.random() {
                    at_most_one(lits)
                } else {
                    all(pairs.map(|(i, j)| !(lits[i].clone() & &lits[j])))
                }
            }
            11 => {
                let (first, second) = (self.table((x, a)), self.table((x, a)));
                self.met((first.0 + second.0 * 2 + y, first.1 + second.1 * 2 + b))
            }
            12 => {
                let ((lit, truth), (row, value), limit) = (self.literal(), self.row(-2..=3, 2), self.number(0..=4));
                lit.iff(row.le(limit)).iff(truth == (value <= limit))
            }
            2 => {
                let ((row, value), (other, own)) = (self.row(-2..=3, 2), self.row(-1..=1, 2));
                let (either, (lit, _)) = (self.met((row, value)), self.literal());
                let [either, other] = [either, other.eq(own + 1) & lit].map(|side| self.model.define_bool(side));
                // A name that is used twice is reified both ways.
                (either | other) & (either | x.ne(y)) & (other | self.clause(1..=2))
            }
            13 => {
                let (row, value) = self.row(-1..=1, 3);
                (row - x).eq(value - a)
            }
            14 => {
                let (z, c) = self.x();
                let options = [(max([x, y]), a.max(b)), (x * y, a * b), ((x - y).abs(), (a - b).abs())];
                let (expr, value) = options[self.rng.random_range(0..3)].clone();
                self.met((expr + z, value + c))
            }
            kind => {
                let mut xs = Maker::some(&self.xs, 4..=8, self.rng);
                xs.sort_by_key(|it| it.1);
                xs.dedup_by_key(|it| it.1);
                let duration = |at: usize| xs.get(at + 1).map_or(1, |next| next.1 - xs[at].1);
                let apart = |(i, j): (usize, usize)| match kind {
                    16 => xs[i].0.ne(xs[j].0),
                    _ => (xs[i].0 + duration(i)).le(xs[j].0) | (xs[j].0 + duration(j)).le(xs[i].0),
                };
                let pairs = (0..xs.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
                if kind == 15 { all_different(xs.iter().map(|it| it.0)) } else { all(pairs.map(apart)) }
            }
        }
    }

    fn cost(&mut self) -> IntExpr {
        let x = self.x();
        match self.number(0..=4) {
            0 => self.row(1..=1, 3).0,
            1 => self.table(x).0 + self.table(x).0 + self.row(0..=3, 1).0,
            2 => sum(self.flags.clone().iter().map(|flag| flag.0.as_int() * self.number(-6..=6))),
            _ => self.row(-4..=4, 3).0,
        }
    }
}

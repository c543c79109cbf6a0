//! Random arguments: small domains with holes, constants, views and repeated variables.

use std::fmt;
use std::ops::{Index, RangeInclusive};

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use crate::constraints::Consistency;
use crate::{BoolExpr, Domain, IntExpr, IntVar, IntoIntExpr, Model};

/// The most assignments that brute force goes through. Later arguments get smaller domains to stay within it.
const MAX_ASSIGNMENTS: usize = 1500;
/// An offset that takes a variable beyond 32 bits, where domains and literals are stored in other ways.
const FAR: i64 = 1_000_000_000_000;

/// An integer argument: `scale * variable + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Arg {
    /// Its place among the arguments.
    place: usize,
    var: IntVar,
    /// The variable's place among the variables.
    index: usize,
    scale: i64,
    offset: i64,
}

impl Arg {
    /// The argument as an expression, to call methods on.
    pub fn expr(self) -> IntExpr {
        self.var * self.scale + self.offset
    }

    /// The argument as a Boolean: whether it is positive.
    pub fn is_set(self) -> BoolExpr {
        self.expr().gt(0)
    }
}

#[diagnostic::do_not_recommend]
impl IntoIntExpr for Arg {
    fn into_int_expr(self) -> IntExpr {
        self.expr()
    }
}

/// A value for each variable, and then for each argument.
#[derive(Clone, Debug)]
pub struct Values(pub(super) Vec<i64>, Vec<i64>);

impl Values {
    /// The values of `args`.
    pub fn of(&self, args: &[Arg]) -> Vec<i64> {
        args.iter().map(|arg| self[*arg]).collect()
    }
}

impl Index<Arg> for Values {
    type Output = i64;

    fn index(&self, arg: Arg) -> &i64 {
        &self.1[arg.place]
    }
}

/// One random case in the making.
pub struct Case {
    /// The model that the arguments are variables of.
    pub model: Model,
    /// For the constants of the constraint.
    pub(crate) rng: SmallRng,
    domains: Vec<Vec<i64>>,
    args: Vec<Arg>,
    /// Whether this case may repeat variables and scale them. Half do not, so that consistency can be checked.
    tangled: bool,
}

impl Case {
    pub(crate) fn new(seed: u64) -> Case {
        let rng = SmallRng::seed_from_u64(seed);
        Case { model: Model::new(), rng, domains: Vec::new(), args: Vec::new(), tangled: seed % 2 == 1 }
    }

    /// A random constant.
    pub fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.rng.random_range(range)
    }

    /// A random length.
    pub fn length(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.random_range(range)
    }

    /// A list of arguments, of a random length.
    pub fn ints(&mut self, lengths: RangeInclusive<usize>, range: RangeInclusive<i64>) -> Vec<Arg> {
        let length = self.length(lengths);
        let room = (MAX_ASSIGNMENTS / self.size()) as f64;
        let most = room.powf(1.0 / length as f64).ceil() as usize;
        (0..length).map(|_| self.int_of_size(range.clone(), most.max(2))).collect()
    }

    /// An argument whose values are within `range`.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> Arg {
        self.int_of_size(range, usize::MAX)
    }

    /// An argument that is a variable over `range` as it stands, with no offset for a large coefficient to multiply.
    pub fn plain(&mut self, range: RangeInclusive<i64>) -> Arg {
        let var = self.model.int_var(range.clone());
        self.args.push(Arg { place: self.args.len(), var, index: self.domains.len(), scale: 1, offset: 0 });
        self.domains.push(range.collect());
        self.args[self.args.len() - 1]
    }

    fn int_of_size(&mut self, range: RangeInclusive<i64>, most: usize) -> Arg {
        let place = self.args.len();
        let repeat = (self.tangled && self.rng.random_ratio(1, 4)).then(|| self.repeat(&range)).flatten();
        let arg = Arg { place, ..repeat.unwrap_or_else(|| self.fresh(range, most)) };
        self.args.push(arg);
        arg
    }

    /// A view of an earlier argument that stays within `range`, if one is found.
    fn repeat(&mut self, range: &RangeInclusive<i64>) -> Option<Arg> {
        let earlier = *self.args.get(self.rng.random_range(0..self.args.len().max(1)))?;
        let (sign, shift) = [(1, 0), (1, 0), (1, 1), (-1, 0), (-1, 1)][self.length(0..=4)];
        let arg = Arg { scale: sign * earlier.scale, offset: sign * earlier.offset + shift, ..earlier };
        self.domains[arg.index].iter().all(|value| range.contains(&(arg.scale * value + arg.offset))).then_some(arg)
    }

    fn fresh(&mut self, range: RangeInclusive<i64>, most: usize) -> Arg {
        let scale = [1, 1, 1, -1, 2, -3][self.rng.random_range(0..if self.tangled { 6 } else { 4 })];
        let anchor = self.number(range.clone());
        let base = [0, 0, 0, anchor, -2, FAR][self.length(0..=5)];
        let offset = if scale == 1 && base == 0 { 0 } else { anchor - scale * base };
        let keep = [0.0, 0.5, 0.7, 0.8, 1.0, 1.0, 1.0][self.length(0..=6)];
        let reachable = range.filter(|value| (value - offset) % scale == 0);
        let mut values: Vec<i64> = reachable.filter(|value| *value == anchor || self.rng.random_bool(keep)).collect();
        while values.len() > most.min(2 * MAX_ASSIGNMENTS / self.size()).max(1) {
            let dropped = [0, values.len() - 1, self.length(0..=values.len() - 1)][self.length(0..=2)];
            values.remove(dropped);
        }
        let domain: Vec<i64> = values.into_iter().map(|value| (value - offset) / scale).collect();
        let var = self.model.int_var(Domain::one_of(&domain));
        self.domains.push(domain);
        Arg { place: 0, var, index: self.domains.len() - 1, scale, offset }
    }

    fn size(&self) -> usize {
        self.domains.iter().map(Vec::len).product()
    }

    /// The variables' values, with those of the arguments that follow from them.
    pub(super) fn values(&self, of_variables: Vec<i64>) -> Values {
        let of_args = self.args.iter().map(|arg| arg.scale * of_variables[arg.index] + arg.offset).collect();
        Values(of_variables, of_args)
    }

    pub(crate) fn assignments(&self) -> Vec<Values> {
        cartesian_product(&self.domains).into_iter().map(|values| self.values(values)).collect()
    }

    /// As much of `level` as can be expected in this case.
    pub(super) fn attainable(&self, level: Consistency) -> Consistency {
        if self.tangled { Consistency::Value } else { level }
    }
}

pub(crate) fn cartesian_product(domains: &[Vec<i64>]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![Vec::new()], |prefixes, domain| {
        prefixes.iter().flat_map(|prefix| domain.iter().map(move |value| [&prefix[..], &[*value]].concat())).collect()
    })
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for arg in &self.args {
            let values: Vec<i64> = self.domains[arg.index].iter().map(|value| arg.scale * value + arg.offset).collect();
            write!(f, "\n  {} * variable {} + {} in {values:?}", arg.scale, arg.index, arg.offset)?;
        }
        Ok(())
    }
}

//! Branching by a fixed rule: choose a variable, then a fact about it.

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::model::{Handle, Variable};
use crate::propagation::Engine;
use crate::store::{Cell, Lit, Store, View};

/// Which open variable to branch on. Ties go to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableChoice {
    /// The first.
    InputOrder,
    /// The one with the fewest values.
    FirstFail,
    /// The one with the most values.
    AntiFirstFail,
    /// The one with the least minimum.
    Smallest,
    /// The one with the greatest maximum.
    Largest,
    /// The one in the most constraints.
    Occurrence,
    /// The fewest values, and then the most constraints.
    MostConstrained,
    /// The widest gap between its two least values.
    MaxRegret,
    /// The fewest values for the number of its constraints and conflicts.
    DomWDeg,
    /// Any, at random.
    Random,
}

/// What to try first for the chosen variable. The opposite is tried next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueChoice {
    /// Its least value.
    Min,
    /// Its greatest value.
    Max,
    /// The value nearest the middle of its bounds.
    Middle,
    /// The middle one of its values.
    Median,
    /// A random value.
    Random,
    /// The lower half.
    Split,
    /// The upper half.
    ReverseSplit,
    /// Either half, at random.
    SplitRandom,
    /// Its first run of consecutive values, or the lower half if it has no holes.
    Interval,
    /// Anything but its least value.
    ExcludeMin,
    /// Anything but its greatest value.
    ExcludeMax,
    /// Anything but the middle one of its values.
    ExcludeMedian,
    /// Anything but a random value.
    ExcludeRandom,
}

/// One stage of a strategy, which lasts until its variables are fixed.
#[derive(Clone, Debug)]
pub struct Phase {
    pub(super) variables: Vec<Handle>,
    pub(super) variable_choice: VariableChoice,
    pub(super) value_choice: ValueChoice,
}

impl Phase {
    /// Branches on `variables` by these rules.
    pub fn new(
        variables: impl IntoIterator<Item: Variable>,
        variable_choice: VariableChoice,
        value_choice: ValueChoice,
    ) -> Phase {
        Phase { variables: variables.into_iter().map(Variable::handle).collect(), variable_choice, value_choice }
    }
}

/// Beyond this many values, a choice does not walk through a domain.
const MAX_WALK: u64 = 1 << 16;

/// Chooses among a list of views.
#[derive(Debug)]
pub(super) struct Selector {
    views: Vec<View>,
    choice: VariableChoice,
    /// How many views after the first open one it looks at.
    window: usize,
    /// The views before this index are fixed.
    first_open: Cell,
}

impl Selector {
    pub fn new(views: Vec<View>, choice: VariableChoice, window: usize, engine: &mut Engine) -> Selector {
        Selector { views, choice, window, first_open: engine.new_cells([0]) }
    }

    /// An open view. `conflicts` counts those that each variable has been in.
    pub fn select(&self, engine: &mut Engine, conflicts: &[u32], rng: &mut SmallRng) -> Option<View> {
        let start = engine.store.cell(self.first_open) as usize;
        let skipped = self.views[start..].iter().take_while(|x| engine.store.is_fixed(**x)).count();
        if skipped > 0 {
            engine.store.set_cell(self.first_open, (start + skipped) as i64);
        }
        let views = &self.views[start + skipped..];
        if self.choice != VariableChoice::InputOrder {
            engine.budget.spend(views.len().min(self.window) as u64);
        }
        let store = &engine.store;
        let mut open = views.iter().take(self.window).copied().filter(|x| !store.is_fixed(*x));
        let degree = |x: View| engine.degree(x.var()) as i64;
        match self.choice {
            VariableChoice::InputOrder => open.next(),
            VariableChoice::FirstFail => fewest_values(open, store),
            VariableChoice::AntiFirstFail => open.min_by_key(|x| !store.size(*x)),
            VariableChoice::Smallest => open.min_by_key(|x| store.min(*x)),
            VariableChoice::Largest => open.min_by_key(|x| -store.max(*x)),
            VariableChoice::Occurrence => open.min_by_key(|x| -degree(*x)),
            VariableChoice::MostConstrained => open.min_by_key(|x| (store.size(*x), -degree(*x))),
            VariableChoice::MaxRegret => open.min_by_key(|x| store.values(*x).nth(1).map(|next| store.min(*x) - next)),
            VariableChoice::DomWDeg => open.min_by_key(|x| {
                let weight = 1 + degree(*x) + conflicts.get(x.var().index()).map_or(0, |count| i64::from(*count));
                (store.size(*x) as f64 / weight as f64).to_bits()
            }),
            VariableChoice::Random => open.min_by_key(|_| rng.random::<u32>()),
        }
    }
}

fn fewest_values(open: impl Iterator<Item = View>, store: &Store) -> Option<View> {
    let (mut best, mut fewest) = (None, u64::MAX);
    for x in open {
        let size = store.size(x);
        if size < fewest {
            (best, fewest) = (Some(x), size);
        }
        if size == 2 {
            break;
        }
    }
    best
}

impl ValueChoice {
    /// Whether it can make holes.
    pub(super) fn is_interior(self) -> bool {
        use ValueChoice::{ExcludeMedian, ExcludeRandom, Median, Middle, Random};
        matches!(self, Middle | Median | Random | ExcludeMedian | ExcludeRandom)
    }

    /// An open literal about the open view `x`.
    pub(super) fn decide(self, x: View, store: &mut Store, rng: &mut SmallRng) -> Lit {
        let range = store.range(x);
        let middle = range.lo + (range.hi - range.lo) / 2;
        let value = match self {
            ValueChoice::Split => return x.at_most(middle),
            ValueChoice::ReverseSplit => return !x.at_most(middle),
            ValueChoice::SplitRandom => return x.at_most(middle).with_sign(rng.random()),
            ValueChoice::Interval => {
                let mut values = store.values(x).take(MAX_WALK as usize);
                return x.at_most(values.find(|v| *v < range.hi && !store.contains(x, v + 1)).unwrap_or(middle));
            }
            ValueChoice::Min | ValueChoice::ExcludeMin => range.lo,
            ValueChoice::Max | ValueChoice::ExcludeMax => range.hi,
            ValueChoice::Middle => nearest(x, middle, store),
            ValueChoice::Median | ValueChoice::ExcludeMedian => nth_value(x, (store.size(x) - 1) / 2, store),
            ValueChoice::Random | ValueChoice::ExcludeRandom => nth_value(x, rng.random_range(0..store.size(x)), store),
        };
        use ValueChoice::{ExcludeMax, ExcludeMedian, ExcludeMin, ExcludeRandom};
        assignment(x, value, store).with_sign(!matches!(self, ExcludeMin | ExcludeMax | ExcludeMedian | ExcludeRandom))
    }
}

/// The value of `x` nearest `target`, which is within its bounds. A tie goes to the lower.
pub(super) fn nearest(x: View, target: i64, store: &Store) -> i64 {
    let around = [store.next_value(-x, -target).map(|value| -value), store.next_value(x, target)];
    around.into_iter().flatten().min_by_key(|value| value.abs_diff(target)).unwrap_or(store.min(x))
}

/// The value of `x` at `index`. In a large domain, holes are not counted.
fn nth_value(x: View, index: u64, store: &Store) -> i64 {
    if store.size(x) > MAX_WALK {
        return nearest(x, x.of_key(store.lower(x.key) + index as i64), store);
    }
    store.values(x).nth(index as usize).unwrap_or(store.min(x))
}

/// A literal that fixes the open view `x` to its value `value`.
pub(super) fn assignment(x: View, value: i64, store: &mut Store) -> Lit {
    let of_var = x.to_var(value).expect("the view has this value");
    match store.find_equals(x.var(), of_var).filter(|_| store.is_learning()) {
        Some(equals) => equals,
        None if value == store.min(x) => x.at_most(value),
        None if value == store.max(x) => x.at_least(value),
        None => store.equals(x.var(), of_var),
    }
}

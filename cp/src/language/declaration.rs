//! What a `var` can declare.
//!
//! A new kind of declaration is a type that implements [`Declaration`], a [`Field`] impl for its unknown, and a row in
//! the macro's table of kinds.

use std::ops::{Range, RangeInclusive};

use cp_engine::search::Assignment;
use cp_engine::{
    BoolExpr, BoolVar, Domain, Error, ErrorKind, IntVar, Integer, IntoBoolExpr, Model, Names, Origin, Solution,
    Variable, all,
};

use super::Exact;
use super::context::{Context, with};

/// One declaration makes at most this many unknowns and arrays. More is refused before any memory is taken.
const MAX_DECLARED: i128 = cp_engine::MAX_COUNT as i128;

/// The right side of a `var`, once its expressions are evaluated.
pub trait Declaration {
    type Unknown: Field;

    /// How many unknowns and arrays it makes, or what is wrong with it.
    fn size(&self) -> Result<i128, String> {
        Ok(1)
    }

    fn declare(&self, declarer: &mut Declarer) -> Self::Unknown;
}

/// Unknowns that are a field of the solution.
pub trait Field: Clone + Send + Sync {
    type Value;

    fn value(&self, solution: &Solution) -> Self::Value;

    fn assign(&self, value: &Self::Value, to: Assignment) -> Assignment;

    /// Names its unknowns after the expression `name`.
    fn name(&self, name: &str, names: &mut Names);
}

/// Makes the variables of one declaration.
pub struct Declarer<'a> {
    pub(super) model: &'a mut Model,
    pub(super) origin: Origin,
    /// What must hold of the new variables, wherever the declaration is reached.
    pub(super) rules: Vec<BoolExpr>,
    pub(super) is_helper: bool,
    /// Whether a variable has no values. It is then given one, so that the rest of the model can be built.
    pub(super) is_empty: bool,
    /// The model has an error already, so arrays are left empty.
    is_refused: bool,
}

impl Declarer<'_> {
    fn int_var(&mut self, domain: &Domain) -> IntVar {
        self.is_empty |= domain.is_empty();
        let domain = if domain.is_empty() { Domain::from(0..=0) } else { domain.clone() };
        let variable = self.model.int_var_at(&self.origin, domain);
        self.adopt(variable)
    }

    pub(super) fn bool_var(&mut self) -> BoolVar {
        let variable = self.model.bool_var();
        self.adopt(variable)
    }

    pub(super) fn adopt<V: Variable + Copy>(&mut self, variable: V) -> V {
        if self.is_helper {
            self.model.hide(variable);
        }
        variable
    }

    pub(super) fn adopt_all(&mut self, variables: &[BoolVar], rules: Option<BoolExpr>) {
        variables.iter().for_each(|variable| _ = self.adopt(variable));
        self.rules.extend(rules);
    }
}

fn declare_in<D: Declaration>(context: &mut Context, declaration: &D, origin: &Origin, is_helper: bool) -> D::Unknown {
    let origin = context.labelled(origin.clone());
    let refusal = match declaration.size() {
        Ok(size) if size > MAX_DECLARED => Some(format!("one declaration can make at most {MAX_DECLARED} unknowns")),
        size => size.err(),
    };
    let is_refused = refusal.is_some();
    let in_predicate = || "a predicate cannot declare unknowns, even through a function with no result".to_owned();
    if let Some(message) = refusal.or_else(|| context.is_in_predicate().then(in_predicate)) {
        context.model.report(ErrorKind::InvalidArgument(message), &origin);
    }
    let mut declarer =
        Declarer { model: &mut context.model, origin, is_helper, is_refused, is_empty: false, rules: Vec::new() };
    let unknown = declaration.declare(&mut declarer);
    let Declarer { origin, rules, is_empty, .. } = declarer;
    if is_empty {
        // Stated as a false constraint, so that under an unknown `if` only the condition fails.
        context.post(origin.clone(), false.into_bool_expr());
    }
    if !rules.is_empty() {
        context.post(origin, all(rules));
    }
    unknown
}

/// Declares a field of the solution. On an error the model must stop, as the arrays do not have their lengths.
pub fn declare<D: Declaration>(declaration: &D, origin: &Origin) -> Result<D::Unknown, Error> {
    with(|context| {
        let unknown = declare_in(context, declaration, origin, false);
        context.model.check().map(|()| unknown)
    })
}

pub fn declare_helper<D: Declaration>(declaration: &D, origin: &Origin) -> D::Unknown {
    with(|context| declare_in(context, declaration, origin, true))
}

pub struct Integers {
    pub(super) domain: Domain,
    /// Whether it was given more values than can be listed. Its domain is then too wide for any variable.
    is_too_long: bool,
}

impl Integers {
    fn of(domain: Domain) -> Self {
        Self { domain, is_too_long: false }
    }

    pub fn only(value: Exact) -> Self {
        Self::of(Domain::one_of([value.saturated()]))
    }

    pub fn between(start: Exact, end: Exact, is_closed: bool) -> Self {
        Self::of(between(start, end, is_closed).into())
    }
}

pub fn between(start: Exact, end: Exact, is_closed: bool) -> RangeInclusive<i128> {
    // A bound beyond `i128` must make the range too wide, never empty.
    start.value().unwrap_or(i128::MIN)..=end.saturated().saturating_sub((!is_closed).into())
}

impl Declaration for Integers {
    type Unknown = IntVar;

    fn size(&self) -> Result<i128, String> {
        if self.is_too_long { Err(format!("`one_of` can list at most {MAX_DECLARED} values")) } else { Ok(1) }
    }

    fn declare(&self, declarer: &mut Declarer) -> IntVar {
        declarer.int_var(&self.domain)
    }
}

pub struct Booleans;

impl Declaration for Booleans {
    type Unknown = BoolVar;

    fn declare(&self, declarer: &mut Declarer) -> BoolVar {
        declarer.bool_var()
    }
}

/// `[element; length]`
pub struct Repeat<D> {
    element: D,
    length: i128,
}

impl<D> Repeat<D> {
    pub fn new(element: D, length: Exact) -> Self {
        Self { element, length: length.saturated() }
    }
}

impl<D: Declaration> Declaration for Repeat<D> {
    type Unknown = Vec<D::Unknown>;

    fn size(&self) -> Result<i128, String> {
        if self.length < 0 {
            return Err(format!("the length of an array cannot be negative, and this one is {}", self.length));
        }
        Ok(self.element.size()?.saturating_mul(self.length).max(1))
    }

    fn declare(&self, declarer: &mut Declarer) -> Self::Unknown {
        let length = if declarer.is_refused { 0 } else { self.length as usize };
        (0..length).map(|_| self.element.declare(declarer)).collect()
    }
}

/// `[element; pattern in items]`
impl<D: Declaration> Declaration for Vec<D> {
    type Unknown = Vec<D::Unknown>;

    fn size(&self) -> Result<i128, String> {
        self.iter().try_fold(0_i128, |size, element| Ok(size.saturating_add(element.size()?))).map(|size| size.max(1))
    }

    fn declare(&self, declarer: &mut Declarer) -> Self::Unknown {
        self.iter().map(|element| element.declare(declarer)).collect()
    }
}

impl Field for IntVar {
    type Value = i64;

    fn value(&self, solution: &Solution) -> i64 {
        solution.int(*self).expect("a declared unknown has a value in each solution of its model")
    }

    fn assign(&self, value: &Self::Value, to: Assignment) -> Assignment {
        to.set(self, value)
    }

    fn name(&self, name: &str, names: &mut Names) {
        names.insert(self, name);
    }
}

impl Field for BoolVar {
    type Value = bool;

    fn value(&self, solution: &Solution) -> bool {
        solution.bool(*self).expect("a declared unknown has a value in each solution of its model")
    }

    fn assign(&self, value: &Self::Value, to: Assignment) -> Assignment {
        to.set(self, u8::from(*value))
    }

    fn name(&self, name: &str, names: &mut Names) {
        names.insert(self, name);
    }
}

impl<F: Field> Field for Vec<F> {
    type Value = Vec<F::Value>;

    fn value(&self, solution: &Solution) -> Self::Value {
        self.iter().map(|element| element.value(solution)).collect()
    }

    fn assign(&self, value: &Self::Value, to: Assignment) -> Assignment {
        let to = to.with_lengths(self.len(), value.len());
        self.iter().zip(value).fold(to, |to, (element, value)| element.assign(value, to))
    }

    fn name(&self, name: &str, names: &mut Names) {
        self.iter().enumerate().for_each(|(index, element)| element.name(&format!("{name}[{index}]"), names));
    }
}

#[diagnostic::on_unimplemented(
    message = "a bound, value or length in a declaration must be an integer that is known while the model is built",
    label = "not a known integer",
    note = "to bound one unknown by another, declare it with known bounds and add a constraint: `var y: 0..=9; y <= x;`"
)]
pub trait KnownInteger {
    fn widen(self) -> Exact;
}

#[diagnostic::do_not_recommend]
impl<T: Integer> KnownInteger for T {
    fn widen(self) -> Exact {
        Exact::new(self)
    }
}

#[diagnostic::on_unimplemented(
    message = "`one_of` takes a list of integers that are known while the model is built",
    label = "not a list of known integers",
    note = "to choose among unknowns, add a constraint: `any(xs.iter().map(|x| x == y));`"
)]
pub trait KnownIntegers {
    fn one_of(self) -> Integers;
}

#[diagnostic::do_not_recommend]
impl<I: IntoIterator<Item: Integer>> KnownIntegers for I {
    fn one_of(self) -> Integers {
        let values = self.into_iter();
        let is_too_long = values.size_hint().0 > cp_engine::MAX_COUNT;
        Integers { domain: if is_too_long { (0..=i128::MAX).into() } else { Domain::one_of(values) }, is_too_long }
    }
}

#[diagnostic::on_unimplemented(
    message = "this is not a domain",
    label = "expected the values that the unknown can take",
    note = "write a range such as `0..=9`, `one_of(values)`, `bool`, or an array such as `[0..=9; n]`; \
            write `real(..)`, `subset_of(..)` and `graph(..)` in the declaration itself"
)]
pub trait IntegerDomain {
    fn integers(self) -> Integers;
}

macro_rules! integer_domains {
    ($(<$($generic:ident)?> $domain:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generic: Integer)?> IntegerDomain for $domain {
            fn integers(self) -> Integers {
                Integers::of(self.into())
            }
        }
    )*};
}
integer_domains!(<T> Range<T>, <T> RangeInclusive<T>, <> Domain);

#[diagnostic::do_not_recommend]
impl<D: IntegerDomain + Clone> IntegerDomain for &D {
    fn integers(self) -> Integers {
        D::clone(self).integers()
    }
}

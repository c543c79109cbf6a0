//! Declaring a set, and reading it from a solution.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::Arc;

use super::expr::{Size, listed};
use super::{IntoSetExpr, SetExpr};
use crate::constraints::intake::{Checked, invalid};
use crate::model::{
    AnyVar, BoolExpr, BoolVar, Domain, ErrorKind, IntVar, Integer, IntoBoolExpr, IntoDomain, IntoIntExpr, Model, Names,
    Origin, all,
};

/// The sets that a variable may be. [`subset_of`] makes one.
#[derive(Clone, Debug)]
#[must_use]
pub struct SetDomain {
    /// The universe and the required values, each in order.
    values: Checked<(Arc<[i64]>, Vec<i64>)>,
    lengths: Vec<Domain>,
}

/// Any set of these values, the empty one too. There may be up to 1,000,000, and a repeated one counts once.
pub fn subset_of(universe: impl IntoIterator<Item: Integer>) -> SetDomain {
    SetDomain { values: listed(universe).map(|universe| (universe.into(), Vec::new())), lengths: Vec::new() }
}

impl SetDomain {
    /// Only the sets that have all these values. One outside the universe is an error.
    pub fn containing(self, values: impl IntoIterator<Item: Integer>) -> SetDomain {
        let values = self.values.and_then(|(universe, mut required)| {
            required.extend(listed(values)?);
            match required.iter().find(|value| universe.binary_search(value).is_err()) {
                Some(value) => Err(format!("the set must contain {value}, which is outside its universe")),
                None => Ok((universe, required)),
            }
        });
        SetDomain { values, ..self }
    }

    /// Only the sets with this many members: a number, a range or a [`Domain`].
    pub fn of_len(mut self, len: impl IntoDomain) -> SetDomain {
        self.lengths.push(len.into_domain());
        self
    }

    /// How many Booleans a variable takes.
    #[doc(hidden)]
    pub fn boolean_count(&self) -> usize {
        self.values.as_ref().map_or(0, |values| values.0.len())
    }
}

/// An unknown set: a variable, or an expression named by [`Model::define_set`]. It has the methods of a [`SetExpr`],
/// and is cheap to clone.
#[derive(Clone, Debug)]
pub struct SetVar(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    universe: Arc<[i64]>,
    flags: Vec<BoolVar>,
    len: IntVar,
    defined: Option<BoolVar>,
    /// It does not point back to the variable.
    expr: SetExpr,
}

impl Model {
    /// A new set variable.
    #[track_caller]
    pub fn set_var(&mut self, domain: SetDomain) -> SetVar {
        let origin = Origin::of_caller();
        let (set, rules) = SetVar::declare(self, &origin, &domain);
        rules.into_iter().for_each(|rules| self.post_at(origin.clone(), rules));
        set
    }

    /// [`define`](Model::define) for a set.
    pub fn define_set(&mut self, expr: impl IntoSetExpr) -> SetVar {
        let expr = expr.into_set_expr();
        if let Some(variable) = expr.variable {
            return variable;
        }
        let possible = expr.members.into_iter().filter(|member| member.1.as_constant() != Some(false));
        let (universe, flags): (Vec<_>, _) = possible.map(|(value, is_in)| (value, self.define_bool(is_in))).unzip();
        let defined = (!expr.defined.is_empty()).then(|| self.define_bool(all(expr.defined)));
        SetVar::assemble(self, universe.into(), flags, defined, Some(expr.size))
    }

    /// Calls `set` by `name` in explanations, which then say `3 in name`.
    pub fn name_set(&mut self, set: &SetVar, name: impl Into<String>) {
        let (set, name) = (set.clone(), name.into());
        self.name_with(move |names| set.name(names, &name));
    }
}

impl SetVar {
    /// Makes the Booleans of a set, and gives the constraint that the caller must post on them, if there is one.
    #[doc(hidden)]
    pub fn declare(model: &mut Model, origin: &Origin, domain: &SetDomain) -> (SetVar, Option<BoolExpr>) {
        let universe = domain.values.as_ref().map_or(Arc::default(), |values| values.0.clone());
        let flags = universe.iter().map(|_| model.bool_var_at(origin)).collect();
        let set = SetVar::assemble(model, universe, flags, None, None);
        let mut rules: Vec<BoolExpr> = match &domain.values {
            Ok((_, required)) => required.iter().map(|value| set.member(*value)).collect(),
            Err(reason) => vec![invalid(reason.clone())],
        };
        rules.extend(domain.lengths.iter().map(|lengths| set.len().is_in(lengths)));
        (set, (!rules.is_empty()).then(|| all(rules)))
    }

    fn assemble(
        model: &mut Model,
        universe: Arc<[i64]>,
        flags: Vec<BoolVar>,
        defined: Option<BoolVar>,
        size: Option<Size>,
    ) -> SetVar {
        let members = universe.iter().zip(&flags).map(|(value, is_in)| (*value, is_in.into_bool_expr())).collect();
        let mut expr = SetExpr::of_members(members, defined.iter().map(IntoBoolExpr::into_bool_expr).collect());
        expr.size = size.unwrap_or(expr.size);
        let len = model.define(expr.member_count());
        expr.size = Size::Exactly(len.into_int_expr());
        SetVar(Arc::new(Parts { universe, flags, len, defined, expr }))
    }

    /// Each value that it may hold, in order, with the Boolean that says whether it does.
    pub fn members(&self) -> impl ExactSizeIterator<Item = (i64, BoolVar)> + DoubleEndedIterator {
        self.0.universe.iter().copied().zip(self.0.flags.iter().copied())
    }

    /// Those Booleans alone, for the parts of a search.
    pub fn booleans(&self) -> &[BoolVar] {
        &self.0.flags
    }

    /// Calls its Booleans `3 in name`.
    #[doc(hidden)]
    pub fn name(&self, names: &mut Names, name: &str) {
        self.members().for_each(|(value, is_in)| names.insert_membership(is_in, value, name));
    }

    pub(super) fn universe(&self) -> &Arc<[i64]> {
        &self.0.universe
    }

    /// The same for two handles just when they are the same set.
    pub(super) fn identity(&self) -> AnyVar {
        AnyVar::new(self.0.len)
    }

    /// Its members, given the `value` of each variable.
    pub(crate) fn read(
        &self,
        mut value: impl FnMut(AnyVar) -> Result<i64, ErrorKind>,
    ) -> Result<BTreeSet<i64>, ErrorKind> {
        if self.0.defined.map(|defined| value(AnyVar::new(defined))).transpose()? == Some(0) {
            return Err(ErrorKind::Undefined);
        }
        let members = self.members().map(|(member, is_in)| Ok((value(AnyVar::new(is_in))? == 1).then_some(member)));
        members.filter_map(Result::transpose).collect()
    }
}

impl Deref for SetVar {
    type Target = SetExpr;

    fn deref(&self) -> &SetExpr {
        &self.0.expr
    }
}

impl AsRef<SetVar> for SetVar {
    fn as_ref(&self) -> &SetVar {
        self
    }
}

impl IntoSetExpr for SetVar {
    fn into_set_expr(self) -> SetExpr {
        SetExpr { variable: Some(self.clone()), ..self.0.expr.clone() }
    }
}

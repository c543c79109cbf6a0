//! How much work a relaxation is worth.

use crate::params::Params;

/// Its work for each unit of other work, if it has raised the bound on the cost from `first` to `bound`. A node costs it
/// far more than propagation does, which only a bound that leaves little of the gap repays.
pub(crate) fn share_for_gap(first: i64, bound: i64, best: i64, params: &Params) -> f64 {
    let [first_gap, gap] = [first, bound].map(|bound| (best as f64 - bound as f64).max(0.5));
    (params.relaxation_even_gap * first_gap / gap).powi(3).min(params.relaxation_most_share)
}

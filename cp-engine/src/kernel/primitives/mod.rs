//! The propagators that flat constraints are loaded as. They work on views and literals, and know nothing of models.

pub(crate) mod at_most_one;
pub(crate) mod element;
pub(crate) mod equal;
pub(crate) mod fused;
pub(crate) mod linear;
pub(crate) mod maximum;
mod sketches;
pub(crate) mod times;

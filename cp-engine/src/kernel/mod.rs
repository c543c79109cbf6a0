//! The core of lazy clause generation (Ohrimenko, Stuckey and Codish, 2009). It knows nothing of models.

// Each module imports only those above it.
pub(crate) mod store;

pub(crate) mod propagation;

pub(crate) mod learning;
pub(crate) mod primitives;

//! The engine of cp.

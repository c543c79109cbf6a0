//! Expressions through the harness, and faults in models.

mod faults;
mod operators;
mod shapes;
mod trees;

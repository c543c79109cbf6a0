//! The linear relaxation: floats guess, and integers decide.
#![allow(dead_code)]

// Each module imports only those above it.
mod row;

mod cuts;

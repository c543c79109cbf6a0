//! Cutting planes.

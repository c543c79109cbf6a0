//! Compiles and runs the examples in the manual, as doc tests.

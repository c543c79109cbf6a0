//! Whole models, in the style of everyday Rust: structs, enums, maps, references and iterator chains.

mod car_sequencing;
mod crew;
mod curriculum;
mod langford;
mod marriage;
mod reservoir;
mod steel_mill;
mod still_life;
mod warehouses;
mod zebra;

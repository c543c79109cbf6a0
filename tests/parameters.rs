//! The page of parameters has the engine's own table. With `CP_SAVE=1`, the test writes it there.

use std::fs;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/parameters.md");

#[test]
fn the_table_is_current() {
    let (page, table) = (fs::read_to_string(PAGE).unwrap(), cp_engine::parameter_table());
    let current = page[..page.find("| name | default |").unwrap_or(page.len())].to_string() + &table;
    if std::env::var_os("CP_SAVE").is_some() {
        fs::write(PAGE, &current).unwrap();
    }
    assert!(fs::read_to_string(PAGE).unwrap() == current, "run `CP_SAVE=1 cargo test --workspace --test parameters`");
}

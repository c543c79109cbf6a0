//! Compiles a model of 100 statements, written with `model!` and on the plain API, and compares the best of three times.
//!
//! Only the user's own crate is timed, with no incremental cache.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Each kind of statement in both forms. `A`, `B` and `C` stand for indices, and `K` for a constant.
const STATEMENTS: [[&str; 2]; 10] = [
    ["x[A] + K <= x[B];", "m.post((x[A] + K).le(x[B]));"],
    ["x[A] != x[C];", "m.post(x[A].ne(x[C]));"],
    ["2 * x[A] + K * x[B] - x[C] <= 900;", "m.post((2 * x[A] + K * x[B] - x[C]).le(900));"],
    ["x[A] > K || x[B] == x[C];", "m.post(x[A].gt(K) | x[B].eq(x[C]));"],
    ["all_different(&x[A..A + 4]);", "m.post(all_different(&x[A..A + 4]));"],
    ["sum((0..4).map(|i| w[i] * x[A + i])) >= K;", "m.post(sum((0..4).map(|i| w[i] * x[A + i])).ge(K));"],
    ["for i in 0..3 { x[A + i] <= x[B + i] + K; }", "for i in 0..3 { m.post(x[A + i].le(x[B + i] + K)); }"],
    ["if b[A] { x[B] >= K; }", "m.post(b[A].implies(x[B].ge(K)));"],
    ["w[x[A] % 4] <= x[C];", "m.post(cp::element(w, x[A] % 4).le(x[C]));"],
    ["x[A] * x[B] + (x[C] - K).abs() >= 3;", "m.post((x[A] * x[B] + (x[C] - K).abs()).ge(3));"],
];
const OPENINGS: [&str; 2] = [
    "let problem = model! { var x: [0..=99; 50]; var b: [bool; 50];",
    "let mut m = Model::new(); let x: Vec<_> = (0..50).map(|_| m.int_var(0..=99)).collect();
     let b: Vec<_> = (0..50).map(|_| m.bool_var()).collect();",
];
const ENDINGS: [&str; 2] = ["};", "let problem = Problem::new(m);"];

fn program(form: usize) -> String {
    let statement = |n: usize| {
        let numbers = [("A", n * 7 % 45), ("B", n * 11 % 45), ("C", n * 13 % 45), ("K", 1 + n / 10)];
        numbers.iter().fold(STATEMENTS[n % 10][form].to_owned(), |text, (name, n)| text.replace(name, &n.to_string()))
    };
    let (opening, body, ending) = (OPENINGS[form], Vec::from_iter((0..100).map(statement)).join("\n"), ENDINGS[form]);
    let solve = r#"println!("{:?}", problem.unwrap().solve().status());"#;
    format!("use cp::prelude::*;\nfn main() {{\nlet w = [3_i64, 1, 4, 1];\n{opening}\n{body}\n{ending}\n{solve}\n}}\n")
}

fn main() -> Result<(), Box<dyn Error>> {
    let (folder, cp) =
        (Path::new(env!("CARGO_TARGET_TMPDIR")).join("compile"), concat!(env!("CARGO_MANIFEST_DIR"), "/cp"));
    fs::create_dir_all(folder.join("src"))?;
    let manifest =
        format!("[package]\nname = 'user'\nedition = '2024'\n[dependencies]\ncp.path = {cp:?}\n[workspace]\n");
    fs::write(folder.join("Cargo.toml"), manifest)?;
    for profile in ["dev", "release"] {
        let mut best = [f64::INFINITY; 2];
        // The first build includes the dependencies.
        for form in [1, 0, 1, 0, 1, 0, 1] {
            fs::write(folder.join("src/main.rs"), program(form))?;
            let (mut build, start) = (Command::new(env!("CARGO")), Instant::now());
            build.args(["build", "-q", "--profile", profile, "--target-dir", "target"]).env("CARGO_INCREMENTAL", "0");
            if !build.current_dir(&folder).status()?.success() {
                return Err("the program does not compile".into());
            }
            best[form] = best[form].min(start.elapsed().as_secs_f64());
        }
        println!("{profile}: model! {:.2} s, plain API {:.2} s, ratio {:.2}", best[0], best[1], best[0] / best[1]);
    }
    Ok(())
}

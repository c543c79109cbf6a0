//! Chooses which depots to rent, and which one serves each customer, at the least cost.
//!
//! ```text
//! cargo run --release --example facility_location -- [SITES.csv CUSTOMERS.csv]
//! ```

mod data;
mod numbers;
mod sheet;
#[path = "../common/text.rs"]
#[allow(dead_code, reason = "other examples use the rest")]
mod text;

use std::error::Error;
use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use cp::prelude::*;
use data::{Customer, Site};
use numbers::Decimal;

const USAGE: &str = "\
usage: facility_location [SITES.csv CUSTOMERS.csv] [--decimal-point | --decimal-comma]

SITES.csv has the columns site, rent and capacity. CUSTOMERS.csv has customer and demand, and a column for each site with
the price of delivering one unit from there; an empty cell means that the site cannot. Without files, built-in ones are
solved. The search stops after a minute.";

model! {
    fn locate(sites: &[Site], customers: &[Customer]) -> Network {
        var open: [bool; sites.len()];
        var serves: [[bool; sites.len()]; customers.len()];

        for (customer, serves) in customers.iter().zip(&serves) {
            #[label("{} has one depot", customer.name)]
            exactly_one(serves);
            for s in 0..sites.len() {
                serves[s].implies(open[s] && customer.prices[s].is_some());
            }
        }
        for (s, site) in sites.iter().enumerate() {
            #[label("the capacity of {}", site.name)]
            sum((0..customers.len()).map(|c| customers[c].demand * serves[c][s] as i64)) <= site.capacity * open[s] as i64;
        }
        let rents = sum((0..sites.len()).map(|s| sites[s].rent * open[s] as i64));
        let deliveries = sum(customers.iter().zip(&serves).map(|(customer, serves)| {
            // Each factor stays the decimal that it was written as, so the cost is exact.
            customer.demand * sum((0..sites.len()).map(|s| customer.prices[s].unwrap_or(0.0) * serves[s] as i64))
        }));
        minimize rents + deliveries;
    }
}

fn built_in() -> Result<(Vec<Site>, Vec<Customer>), String> {
    let sites = data::sites(include_str!("sites.csv"), None)?;
    let customers = data::customers(include_str!("customers.csv"), &sites, None)?;
    Ok((sites, customers))
}

/// The tables that the arguments name.
fn read(arguments: &[OsString]) -> Result<(Vec<Site>, Vec<Customer>), String> {
    let (mut mark, mut paths) = (None, Vec::new());
    for argument in arguments {
        match argument.to_str() {
            Some("--decimal-point") => mark = Some(Decimal::Point),
            Some("--decimal-comma") => mark = Some(Decimal::Comma),
            Some(option) if option.starts_with('-') => return Err(format!("unknown option {option:?}\n{USAGE}")),
            _ => paths.push(argument),
        }
    }
    let [sites, customers] = paths[..] else {
        return if paths.is_empty() { built_in() } else { Err(format!("give two files, or none\n{USAGE}")) };
    };
    let in_file = |path: &OsString, error: String| format!("{}: {error}", path.display());
    let known =
        text::read(sites.as_ref()).and_then(|text| data::sites(&text, mark)).map_err(|it| in_file(sites, it))?;
    let served = text::read(customers.as_ref()).and_then(|text| data::customers(&text, &known, mark));
    Ok((known, served.map_err(|error| in_file(customers, error))?))
}

fn run(arguments: &[OsString]) -> Result<(), Box<dyn Error>> {
    let (sites, customers) = read(arguments)?;
    let problem = locate(&sites, &customers)?;
    let outcome = problem.solver().progress().time_limit(Duration::from_secs(60)).solve();
    let (Some(best), Some(cost)) = (outcome.solution(), outcome.real_objective()) else {
        let why =
            if outcome.status() == Status::Infeasible { "there is no" } else { "a minute was too short to find a" };
        return Err(format!("{why} way to serve every customer within the capacities").into());
    };
    for (s, site) in sites.iter().enumerate().filter(|(s, _)| best.open[*s]) {
        let served = || customers.iter().zip(&best.serves).filter(|(_, serves)| serves[s]).map(|it| it.0);
        let (load, names): (f64, Vec<&str>) =
            (served().map(|it| it.demand).sum(), served().map(|it| &*it.name).collect());
        println!("{} ({load:.1} of {}): {}", site.name, site.capacity, names.join(", "));
    }
    match (outcome.status(), cost.value().unwrap_or(f64::NAN)) {
        (Status::Optimal, value) => println!("cost {value}, proved optimal"),
        (_, value) => println!("cost {value}; none is below {}", cost.bound()),
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    if arguments.iter().any(|argument| argument == "--help" || argument == "-h") {
        println!("{USAGE}");
    } else if let Err(error) = run(&arguments) {
        eprintln!("facility_location: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

#[test]
fn the_built_in_network_is_proved_optimal() {
    let (sites, customers) = built_in().unwrap();
    let outcome = locate(&sites, &customers).unwrap().solve();
    // HiGHS finds the same optimum.
    assert_eq!((outcome.status(), outcome.real_objective().unwrap().value()), (Status::Optimal, Some(11087.79)));
}

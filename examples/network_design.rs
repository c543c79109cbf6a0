//! Designs the cheapest network that links some offices, and survives the loss of any one site.

use std::error::Error;

use cp::prelude::*;

struct Site {
    name: &'static str,
    at: (i64, i64),
    /// The price of a relay there, or `None` for an office, which must be linked.
    relay: Option<i64>,
}

const SITES: [Site; 10] = [
    Site { name: "Ash", at: (0, 0), relay: None },
    Site { name: "Birch", at: (9, 1), relay: None },
    Site { name: "Cedar", at: (10, 9), relay: None },
    Site { name: "Elm", at: (1, 10), relay: None },
    Site { name: "Fir", at: (5, 5), relay: None },
    Site { name: "Hazel", at: (4, 0), relay: Some(2) },
    Site { name: "Larch", at: (10, 5), relay: Some(3) },
    Site { name: "Maple", at: (6, 10), relay: Some(1) },
    Site { name: "Oak", at: (0, 5), relay: Some(2) },
    Site { name: "Pine", at: (7, 3), relay: Some(1) },
];

/// The longest link that needs no relay.
const REACH: i64 = 10;

fn length((a, b): (usize, usize)) -> i64 {
    (SITES[a].at.0 - SITES[b].at.0).abs() + (SITES[a].at.1 - SITES[b].at.1).abs()
}

fn possible_links() -> Vec<(usize, usize)> {
    (0..SITES.len()).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|&link| length(link) <= REACH).collect()
}

model! {
    fn design(most_hops: u32) -> Design {
        let links = possible_links();
        let offices = (0..SITES.len()).filter(|&site| SITES[site].relay.is_none());
        var network: graph(SITES.len(), &links).with_nodes(offices);

        #[label("no single site cuts the network")]
        network.is_biconnected();
        #[label("a message takes at most {most_hops} hops")]
        network.diameter() <= most_hops;
        for (site, Site { name, .. }) in SITES.iter().enumerate() {
            #[label("{name} has three ports")]
            network.degree(site) <= 3;
        }

        let relays = sum(SITES.iter().zip(network.nodes()).map(|(site, used)| site.relay.unwrap_or(0) * used as i64));
        minimize network.weight(links.iter().map(|&link| length(link))) + relays;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    for most_hops in [3, 2, 1] {
        let problem = design(most_hops)?;
        let outcome = problem.solve();
        let Some((best, cost)) = outcome.solution().zip(outcome.objective().and_then(|cost| cost.value())) else {
            println!("within {most_hops} hops: {}", problem.explain().ok_or("there is a solution after all")?);
            continue;
        };
        let links = best.network.edges.iter().map(|&(a, b)| format!("{}-{}", SITES[a].name, SITES[b].name));
        println!("within {most_hops} hops, for {cost}: {}", links.collect::<Vec<_>>().join(", "));
    }
    Ok(())
}

#[test]
fn the_network_survives_the_loss_of_any_site() {
    let network = design(3).unwrap().solve().into_solution().unwrap().network;
    assert!((0..5).all(|office| network.has_node(office)));
    for &lost in &network.nodes {
        let mut reached = vec![lost, *network.nodes.iter().find(|&&site| site != lost).unwrap()];
        for place in 1..network.nodes.len() {
            let next: Vec<_> = network.neighbours(reached[place]).filter(|site| !reached.contains(site)).collect();
            reached.extend(next);
        }
        assert_eq!(reached.len(), network.nodes.len());
    }
    assert!(design(1).unwrap().explain().unwrap().labels().contains(&"a message takes at most 1 hops"));
}

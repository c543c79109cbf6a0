//! CSPLib 38: cut orders from slabs of a few sizes, with at most two colours on each, and waste little.

use std::collections::{BTreeMap, HashMap};

use cp::prelude::*;

struct Order {
    weight: u32,
    colour: char,
}

model! {
    fn design(orders: &[Order], price_of_size: &HashMap<u32, u32>, slabs: usize) -> Design {
        var slab: [0..slabs; orders.len()];
        var size: [one_of(price_of_size.keys()); slabs];
        let mut by_colour: BTreeMap<char, Vec<IntVar>> = BTreeMap::new();
        for (order, &slab) in orders.iter().zip(&slab) {
            by_colour.entry(order.colour).or_default().push(slab);
        }
        bin_packing(&slab, orders.iter().map(|order| order.weight), &size);
        for s in 0..slabs {
            count(by_colour.values().map(|slabs| slabs.contains(&s))) <= 2;
        }
        minimize size.iter().map(|size| price_of_size[size]).sum::<u32>();
    }
}

#[test]
fn colours_force_a_second_slab() {
    let prices = HashMap::from([(0, 0), (4, 5), (7, 8), (12, 11)]);
    let cheapest = |colours: [char; 4]| {
        let orders: Vec<_> =
            [2, 3, 3, 4].into_iter().zip(colours).map(|(weight, colour)| Order { weight, colour }).collect();
        design(&orders, &prices, 3).unwrap().solve().objective().unwrap().value()
    };
    assert_eq!(cheapest(['a', 'a', 'b', 'b']), Some(11));
    assert_eq!(cheapest(['a', 'b', 'c', 'd']), Some(16));
}

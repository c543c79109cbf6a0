//! CSPLib 34: open warehouses, and supply each store from one.

use cp::prelude::*;

struct Warehouse {
    capacity: usize,
    rent: u64,
}

struct Store {
    supply_cost: [u32; 5],
}

model! {
    fn locate(warehouses: &[Warehouse], stores: &[Store]) -> Plan {
        var supplier: [0..warehouses.len(); stores.len()];
        var open: [bool; warehouses.len()];
        for w in &supplier {
            open[w];
        }
        for (w, Warehouse { capacity, .. }) in warehouses.iter().enumerate() {
            count(supplier.iter().map(|s| s == w)) <= capacity;
        }
        let rent: u64 = warehouses.iter().zip(&open).map(|(w, open)| if *open { w.rent } else { 0 }).sum();
        let supply = stores.iter().zip(&supplier).fold(0 as IntVar, |total, (store, w)| total + store.supply_cost[w]);
        minimize rent + supply;
    }
}

#[test]
fn the_ten_store_instance_costs_383() {
    let warehouses = [1, 4, 2, 1, 3].map(|capacity| Warehouse { capacity, rent: 30 });
    let stores = [
        [20, 24, 11, 25, 30],
        [28, 27, 82, 83, 74],
        [74, 97, 71, 96, 70],
        [2, 55, 73, 69, 61],
        [46, 96, 59, 83, 4],
        [42, 22, 29, 67, 59],
        [1, 5, 73, 59, 56],
        [10, 73, 13, 43, 96],
        [93, 35, 63, 85, 46],
        [47, 65, 55, 71, 95],
    ]
    .map(|supply_cost| Store { supply_cost });
    let outcome = locate(&warehouses, &stores).unwrap().solve();
    assert_eq!((outcome.status(), outcome.objective().unwrap().value()), (Status::Optimal, Some(383)));
}

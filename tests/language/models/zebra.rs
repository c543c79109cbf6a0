//! Five houses in a row: who owns the zebra, and who drinks water?

use std::collections::HashMap;

use cp::prelude::*;

#[derive(Clone, Copy)]
enum Colour {
    Red,
    Green,
    Ivory,
    Yellow,
    Blue,
}

const GROUPS: [[&str; 5]; 4] = [
    ["English", "Spanish", "Ukrainian", "Norwegian", "Japanese"],
    ["dog", "snails", "fox", "horse", "zebra"],
    ["coffee", "tea", "milk", "juice", "water"],
    ["chess", "golf", "rugby", "judo", "polo"],
];

#[test]
fn the_japanese_has_the_zebra_and_the_norwegian_the_water() {
    use Colour::*;
    let problem = model! {
        var house: [[1..=5; group.len()]; group in GROUPS];
        var painted: [1..=5; 5];
        house.iter().all(all_different) && all_different(&painted);
        let of: HashMap<_, _> = GROUPS.into_iter().flatten().zip(house.iter().flatten()).collect();
        let next_to = |a: &IntVar, b: &IntVar| (a - b).abs() == 1;
        let same = |a: &str, b: &str| of[a] == of[b];

        of["English"] == painted[Red as usize];
        of["coffee"] == painted[Green as usize];
        of["golf"] == painted[Yellow as usize];
        painted[Green as usize] == painted[Ivory as usize] + 1;
        same("Spanish", "dog") && same("Ukrainian", "tea") && same("chess", "snails");
        same("judo", "juice") && same("Japanese", "polo");
        of["milk"] == 3 && of["Norwegian"] == 1;
        next_to(of["rugby"], of["fox"]);
        next_to(of["golf"], of["horse"]);
        next_to(of["Norwegian"], &painted[Blue as usize]);
    };
    let owners = crate::solutions(&problem.unwrap(), |street| {
        let owner = |house| GROUPS[0][street.house[0].iter().position(|&home| home == house).unwrap()];
        (owner(street.house[1][4]), owner(street.house[2][4]))
    });
    assert_eq!(owners, [("Japanese", "Norwegian")]);
}

//! CSPLib 32: the densest pattern in a square that the Game of Life leaves unchanged.

use cp::prelude::*;

const AROUND: [(i32, i32); 8] = [(-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1)];

model! {
    fn still_life(n: i32) -> Pattern {
        var alive: [[bool; n]; n];
        let inside = |r: i32, c: i32| (0..n).contains(&r) && (0..n).contains(&c);
        for r in -1..=n {
            for c in -1..=n {
                let around = AROUND.iter().map(|(dr, dc)| (r + dr, c + dc)).filter(|&(r, c)| inside(r, c));
                let neighbours = count(around.map(|(r, c)| alive[r][c]));
                if inside(r, c) && alive[r][c] {
                    matches!(neighbours, 2 | 3);
                } else {
                    neighbours != 3;
                }
            }
        }
        maximize alive.iter().flatten().filter(|cell| **cell).count();
    }
}

#[test]
fn has_the_known_densities() {
    let densest = [3, 4, 5].map(|n| still_life(n).unwrap().solve().objective().unwrap().value());
    assert_eq!(densest, [6, 8, 16].map(Some));
}

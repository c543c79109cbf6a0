//! Integers and reals in one model: Santa gives each child a different gift, at prices that are as even as can be.

use cp::prelude::*;

const GIFTS: [(&str, f64); 7] = [
    ("kite", 12.5),
    ("drum", 31.9),
    ("yo-yo", 3.2),
    ("atlas", 27.4),
    ("sledge", 44.0),
    ("paints", 18.75),
    ("skates", 36.6),
];

model! {
    fn share(children: usize, budget: f64) -> Sharing {
        var gift: [0..GIFTS.len(); children];
        var average: real(0.0..=50.0);
        strictly_increasing(&gift);
        let prices: Vec<RealVar> = gift.iter().map(|g| GIFTS[g].1).collect();
        sum(&prices) <= budget;
        average == sum(&prices) / children as f64;
        minimize sum(prices.iter().map(|price| (price - average).abs())) / children as f64;
    }
}

fn main() -> Result<(), cp::Error> {
    let outcome = share(3, 90.0)?.solve();
    if let Some((best, deviation)) = outcome.solution().zip(outcome.real_objective().and_then(|it| it.value())) {
        for &gift in &best.gift {
            let (name, price) = GIFTS[gift as usize];
            println!("{name:8}{price:6.2}");
        }
        println!("{:?}: on average {deviation:.3} from the mean of {:.3}", outcome.status(), best.average.mid());
    }
    Ok(())
}

#[test]
fn has_the_optimum_of_brute_force() {
    let chosen = |set: u32| (0..7).filter(move |gift| set >> gift & 1 == 1).map(|gift| GIFTS[gift].1);
    let deviation = |set| chosen(set).map(|price| (price - chosen(set).sum::<f64>() / 3.0).abs()).sum::<f64>() / 3.0;
    let affordable = (0..128_u32).filter(|set| set.count_ones() == 3 && chosen(*set).sum::<f64>() <= 90.0);
    let outcome = share(3, 90.0).unwrap().solve();
    assert_eq!((outcome.status(), outcome.certainty()), (Status::Optimal, Some(Certainty::Proved)));
    let best = affordable.map(deviation).fold(f64::MAX, f64::min);
    assert!((outcome.real_objective().unwrap().value().unwrap() - best).abs() < 1e-9);
}

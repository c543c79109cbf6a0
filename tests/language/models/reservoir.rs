//! Release water when it sells best. What the reservoir cannot hold spills.

use cp::prelude::*;

struct Day {
    rain: u16,
    price: i32,
}

struct Reservoir {
    capacity: u32,
    turbine: u32,
}

model! {
    impl Reservoir {
        fn plan(&self, days: &[Day]) -> Releases {
            var release: [0..=self.turbine; days.len()];
            let mut level = 0;
            for (day, release) in days.iter().zip(&release) {
                level = (level + day.rain).clamp(0, self.capacity) - release;
                level >= 0;
            }
            release.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 2);
            let spare = self.turbine.saturating_sub(1);
            release.last().unwrap() <= spare;
            maximize days.iter().zip(&release).map(|(day, release)| day.price * release).sum::<i32>();
        }
    }
}

#[test]
fn earns_what_the_best_of_all_plans_does() {
    let days = [(7, 1), (0, 5), (2, 2), (1, 6)].map(|(rain, price)| Day { rain, price });
    let income = |release: [i64; 4]| {
        let mut level = 0;
        for (day, release) in days.iter().zip(release) {
            level = (level + i64::from(day.rain)).min(5) - release;
            (level >= 0).then_some(())?;
        }
        let is_steady = release.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 2) && release[3] <= 3;
        is_steady.then(|| days.iter().zip(release).map(|(day, release)| i64::from(day.price) * release).sum::<i64>())
    };
    let best = (0..625).filter_map(|plan| income([1, 5, 25, 125].map(|unit| plan / unit % 5))).max();
    let outcome = Reservoir { capacity: 5, turbine: 4 }.plan(&days).unwrap().solve();
    assert_eq!(outcome.objective().unwrap().value(), best);
}

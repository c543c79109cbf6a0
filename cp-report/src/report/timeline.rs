//! The objective and its bound over time.

use std::time::Duration;

use super::json::Json;
use crate::standing::{Score, Standing};

/// Changes are merged if they are closer than one part in this many of the time so far. So the number of points grows
/// only with the logarithm of the time.
const RESOLUTION: u32 = 200;

/// The subsolvers that found the best value and the bound.
type Finders = [Option<&'static str>; 2];

#[derive(Debug, Default)]
pub struct Timeline {
    points: Vec<(Duration, Standing, Finders)>,
}

impl Timeline {
    pub fn note(&mut self, time: Duration, standing: Standing, finders: Finders) {
        match &mut self.points[..] {
            [.., (_, last, _)] if *last == standing => {}
            [.., before, last] if last.0 - before.0 < time / RESOLUTION && time - last.0 < time / RESOLUTION => {
                *last = (time, standing, finders);
            }
            _ => self.points.push((time, standing, finders)),
        }
    }

    pub fn best(&self) -> Option<Score> {
        self.points.last()?.1.best
    }

    /// The seconds, the best, the bound and their finders at each change.
    pub fn to_json(&self) -> Json {
        Json::array(self.points.iter().map(|(time, Standing { best, bound }, finders)| {
            let numbers = [Some(time.as_secs_f64()), best.map(Score::approximate), bound.map(Score::approximate)];
            Json::array(numbers.map(Json::from).into_iter().chain(finders.map(Json::from)))
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_changes_are_thinned_and_the_ends_are_kept() {
        let standing = |best| Standing { best: Some(Score::Integer(best)), bound: None };
        let mut timeline = Timeline::default();
        (1..=1_000_000).for_each(|step| timeline.note(Duration::from_micros(step), standing(step as i64), [None; 2]));
        assert!((1000..3000).contains(&timeline.points.len()), "{}", timeline.points.len());
        assert_eq!([timeline.points[0].1, timeline.points.last().unwrap().1], [standing(1), standing(1_000_000)]);
    }
}

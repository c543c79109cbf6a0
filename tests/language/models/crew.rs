//! Give each flight a team, so that it is large enough and nobody flies twice running.

use cp::prelude::*;

#[derive(Clone, Copy)]
enum Shift {
    Early,
    Late,
}

model! {
    /// `teams[t][p]` is 1 if person `p` is in team `t`.
    fn assign(teams: &[Vec<u8>], sizes: &[(Shift, u8)]) -> Crews {
        var team: [0..teams.len(); sizes.len()];
        for (&team, &(shift, size)) in team.iter().zip(sizes) {
            let extra = match shift {
                Shift::Early => 0,
                Shift::Late => 1,
            };
            sum(&teams[team]) >= size + extra;
        }
        for pair in team.windows(2) {
            let (before, after) = (&teams[pair[0]], &teams[pair[1]]);
            before.iter().zip(after).all(|(a, b)| a + b <= 1);
        }
        teams[team[0]].iter().take(2).sum::<u8>() == 2;
    }
}

#[test]
fn teams_that_follow_each_other_share_nobody() {
    let teams = [vec![1, 1, 0, 0, 0], vec![0, 0, 1, 1, 1], vec![0, 0, 0, 1, 1], vec![1, 0, 0, 0, 0]];
    let problem = assign(&teams, &[(Shift::Early, 2), (Shift::Late, 2), (Shift::Early, 1)]).unwrap();
    assert_eq!(crate::solutions(&problem, |crews| crews.team), [[0, 1, 0], [0, 1, 3]]);
}

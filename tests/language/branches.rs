use crate::{as_in_rust, means};

#[test]
fn an_unknown_condition_implies_its_body() {
    means!(
        |x, y| {
            if x > 0 {
                y == x;
            }
        },
        x <= 0 || y == x
    );
    means!(
        |x, y| {
            if x > 0 {
                y > 0;
                if y > 2 {
                    x == 1
                }
            } else if x == 0 {
                y == 0;
            } else {
                for k in 0..4 {
                    y != k;
                }
            }
        },
        if x > 0 {
            y > 0 && (y <= 2 || x == 1)
        } else if x == 0 {
            y == 0
        } else {
            !(0..4).contains(&y)
        }
    );
    means!(
        |x, y| {
            if x > y {
                false;
            }
            x != 0;
        },
        x <= y && x != 0
    );
}

#[test]
fn an_undefined_condition_takes_the_else_branch() {
    means!(
        |x, y| {
            if 4 / y > 0 {
                x == 1;
            } else {
                x == 2;
            }
        },
        x == if y > 0 { 1 } else { 2 }
    );
}

#[test]
fn if_as_a_value() {
    as_in_rust!(|x, y| y
        == if x > 0 {
            x
        } else if x < -2 {
            1
        } else {
            0
        });
    as_in_rust!(|x, y| (if y != 0 { x / y } else { 0 }) == 0);
    as_in_rust!(|x, y| !(if x > 0 { y > 0 } else { true }));
    for known in [false, true] {
        as_in_rust!(|x, y| (if known { x } else { 2 }) == y);
        as_in_rust!(|x, y| (if known && x > 0 { 1 } else { x }) == y);
    }
}

#[test]
fn a_known_condition_runs_one_branch() {
    let limits = [1, 2];
    for k in 0..4 {
        as_in_rust!(|x, y| k < 2 && x < limits[k] || y == if k < 2 { limits[k] } else { x });
        means!(
            |x, y| {
                if k >= 2 {
                    x == 0;
                } else {
                    y == limits[k];
                }
            },
            if k >= 2 { x == 0 } else { y == limits[k] }
        );
    }
}

#[test]
fn match_on_known_values() {
    #[derive(Clone, Copy)]
    enum Rule {
        Above(i64),
        Equal,
        Free,
    }
    for rule in [Rule::Above(1), Rule::Above(9), Rule::Equal, Rule::Free] {
        as_in_rust!(|x, y| match rule {
            Rule::Above(limit) if limit < 5 => x > limit,
            Rule::Equal => x == y,
            _ => true,
        });
        as_in_rust!(|x, y| y
            == match rule {
                Rule::Above(0) => unreachable!(),
                Rule::Above(limit) => limit,
                Rule::Equal => x + 1,
                Rule::Free => 0,
            });
    }
}

#[test]
fn loops_jump_as_in_rust() {
    means!(
        |x, y| {
            'outer: for k in -4..=4 {
                if k % 2 == 0 {
                    continue;
                }
                let mut step = 0;
                while step < 2 {
                    if k > 1 {
                        break 'outer;
                    }
                    step += 1;
                }
                #[label("k = {k}")]
                if y > 0 {
                    for _ in 0..9 {
                        x != k;
                        if k < 9 {
                            break;
                        }
                    }
                }
            }
        },
        y <= 0 || ![-3, -1, 1].contains(&x)
    );
}

#[test]
fn helpers_under_an_unknown_condition() {
    means!(|x, y| { if x > 0 { var half: -9..=9; y == 2 * half; } }, x <= 0 || y % 2 == 0);
    let none = 0;
    means!(|x, y| { if x > y { var pick: 0..none; pick >= 0; } }, x <= y);
    means!(|x, y| { y == if x >= 0 { var root: 0..=4; root * root == x; root } else { -1 }; }, [(0, 0), (1, 1), (4, 2)].contains(&(x, y)) || x < 0 && y == -1);
}

#[test]
fn attributes_apply_to_whole_statements() {
    means!(
        |x, y| {
            #[cfg(any())]
            x + 1
                > y
                && y > 0;
            #[cfg(any())]
            if x > 0 {
                false;
            }
            #[cfg(test)]
            (x + 1)
                == y;
        },
        x + 1 == y
    );
}

#[test]
fn a_known_side_that_decides_guards_all_that_follows() {
    let least = [2_i64];
    for k in 0..2 {
        means!(
            |x, y| {
                k < 1 && x > 0 && y > least[k];
            },
            k < 1 && x > 0 && y > 2
        );
        means!(
            |x, y| {
                k >= 1 || x > 0 || y > least[k];
            },
            k >= 1 || x > 0 || y > 2
        );
        means!(
            |x, y| {
                if k < 1 && x > 0 {
                    y > least[k];
                } else {
                    y == 0;
                }
            },
            if k < 1 && x > 0 { y > 2 } else { y == 0 }
        );
        means!(
            |x, y| {
                y == if k >= 1 || x > 0 { x } else { least[k] };
            },
            y == if k >= 1 || x > 0 { x } else { 2 }
        );
    }
}

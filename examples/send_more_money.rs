//! SEND + MORE = MONEY, where each letter is a different digit.

use cp::prelude::*;

model! {
    #[function]
    fn number(digits: &[IntVar]) -> IntVar {
        let mut value = 0;
        for digit in digits {
            value = 10 * value + digit;
        }
        value
    }

    fn puzzle() -> Letters {
        var s, e, n, d, m, o, r, y: 0..=9;
        all_different([s, e, n, d, m, o, r, y]);
        s != 0 && m != 0;
        number(&[s, e, n, d]) + number(&[m, o, r, e]) == number(&[m, o, n, e, y]);
    }
}

fn spelled(&Letters { s, e, n, d, m, o, r, y }: &Letters) -> String {
    format!("{s}{e}{n}{d} + {m}{o}{r}{e} = {m}{o}{n}{e}{y}")
}

fn main() -> Result<(), cp::Error> {
    for letters in puzzle()?.solver().solutions() {
        println!("{}", spelled(&letters));
    }
    Ok(())
}

#[test]
fn has_one_solution() {
    let all: Vec<_> = puzzle().unwrap().solver().solutions().map(|letters| spelled(&letters)).collect();
    assert_eq!(all, ["9567 + 1085 = 10652"]);
}

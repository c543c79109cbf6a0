//! Reads amounts as spreadsheets format them: `1234.5`, `$1,234.50` or `1.234,50 €`.

/// Beyond this, a float does not keep the cents.
const MAX_AMOUNT: f64 = 1e12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    /// The mark that `cells` use: the only one with which some of them can be read.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Decimal> {
        let only = |cell: &str| match [Decimal::Point, Decimal::Comma].map(|mark| mark.read(cell)) {
            [Some(_), None] => Some(Decimal::Point),
            [None, Some(_)] => Some(Decimal::Comma),
            _ => None,
        };
        cells.filter_map(only).next()
    }

    fn read(self, cell: &str) -> Option<f64> {
        let (mark, other) = if self == Decimal::Point { ('.', ',') } else { (',', '.') };
        let digits = cell.trim_matches(|c: char| c.is_whitespace() || "$€£¥+".contains(c));
        let (digits, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        let groups: Vec<&str> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let is_grouped = groups.len() == 1 || (leads && groups[1..].iter().all(|group| group.len() == 3));
        let whole = groups.concat();
        let has_only_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        format!("{whole}.{fraction}e{exponent}").parse().ok().filter(|_| is_grouped && has_only_digits)
    }
}

/// The amount in `cell`. With no known decimal mark, it must be the same with either.
pub fn amount(cell: &str, mark: Option<Decimal>) -> Result<f64, String> {
    let shown: String = cell.chars().take(30).collect();
    let [a, b] = [Decimal::Point, Decimal::Comma].map(|either| mark.unwrap_or(either).read(cell));
    match (a, b) {
        (Some(a), Some(b)) if a != b => {
            Err(format!("{shown:?} may be {a} or {b}; give --decimal-point or --decimal-comma"))
        }
        (Some(amount), _) | (_, Some(amount)) if amount <= MAX_AMOUNT => Ok(amount),
        _ => {
            let like = if mark == Some(Decimal::Comma) { "1234,5" } else { "1234.5" };
            Err(format!("{shown:?} is not a number from 0 to {MAX_AMOUNT:e}, written like {like}"))
        }
    }
}

#[test]
fn amounts_are_read_or_refused_and_never_guessed() {
    for cell in ["1234.5", "$1,234.50", "1.234,50 €", "1 234,5", "1'234.5", "1.2345E+03", " +1234,500 "] {
        assert_eq!(amount(cell, None), Ok(1234.5), "{cell}");
    }
    assert_eq!([Decimal::Point, Decimal::Comma].map(|mark| amount("1,234", Some(mark))), [Ok(1234.0), Ok(1.234)]);
    assert_eq!(Decimal::of(["7", "1,234", "0,125"].into_iter()), Some(Decimal::Comma));
    assert!(amount("1,234", None).unwrap_err().contains("--decimal-comma"));
    for cell in ["", "-3", "(3)", "12%", "inf", "NaN", "1,23.4", "1e13", "#N/A", "1.2.3"] {
        assert!(amount(cell, None).is_err(), "{cell}");
    }
}

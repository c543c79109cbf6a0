//! Lays out plain text.

use std::fmt;

/// `text` with no control characters, which a terminal would obey.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A count in at most five characters, such as `12.3k`.
pub(crate) fn short_count(count: u64) -> String {
    if count < 10_000 {
        return count.to_string();
    }
    let mut scaled = count as f64;
    for unit in ['k', 'M', 'G', 'T', 'P'] {
        scaled /= 1000.0;
        match scaled {
            ..99.95 => return format!("{scaled:.1}{unit}"),
            ..999.5 => return format!("{scaled:.0}{unit}"),
            _ => {}
        }
    }
    format!("{:.1}E", scaled / 1000.0)
}

/// Writes a new, indented line for each row. The first `numeric` columns are set to the right, and empty ones dropped.
pub(crate) fn write_table<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    numeric: usize,
    rows: &[[String; N]],
) -> fmt::Result {
    /// One long cell does not push the other rows apart.
    const MAX_PADDED: usize = 60;
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count().min(MAX_PADDED)).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    for row in rows {
        let cells = (0..N).filter(|column| widths[*column] > 0).map(|column| {
            let (cell, width) = (one_line(&row[column]), widths[column]);
            if column < numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") }
        });
        write!(f, "\n  {}", cells.collect::<Vec<_>>().join("   ").trim_end())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_that_rounds_up_takes_the_next_unit() {
        let shown = [9_999, 12_340, 99_960, 999_600, u64::MAX].map(short_count);
        assert_eq!(shown, ["9999", "12.3k", "100k", "1.0M", "18.4E"]);
    }
}

//! Reads a table from a CSV file, as spreadsheets save them: with commas, semicolons or tabs, and a title above it.

use unicode_normalization::UnicodeNormalization;

pub struct Row {
    pub line: usize,
    cells: Vec<String>,
}

pub struct Sheet {
    pub header: Row,
    pub rows: Vec<Row>,
    pub delimiter: u8,
}

impl Row {
    /// A row may end before the header does.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str)
    }

    pub fn error(&self, message: impl std::fmt::Display) -> String {
        format!("line {}: {message}", self.line)
    }

    /// The one column that has this heading.
    pub fn find(&self, heading: &str) -> Result<usize, String> {
        let mut columns = (0..self.cells.len()).filter(|column| is_same(self.cell(*column), heading));
        match (columns.next(), columns.next()) {
            (Some(column), None) => Ok(column),
            (None, _) => Err(self.error(format!("there is no column {heading:?}"))),
            _ => Err(self.error(format!("there are two columns {heading:?}"))),
        }
    }
}

/// A name without its case, its spacing, or the way in which its accents are encoded.
pub fn letters(name: &str) -> String {
    String::from_iter(name.nfc().filter(|letter| !letter.is_whitespace())).to_lowercase()
}

pub fn is_same(a: &str, b: &str) -> bool {
    letters(a) == letters(b)
}

impl Sheet {
    /// The table in `text` whose header has all of `headings`.
    pub fn parse(text: &str, headings: &[&str]) -> Result<Sheet, String> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{200b}', '\u{1a}'], "");
        for delimiter in *b",;\t|" {
            let mut rows = split(&text, delimiter)?.into_iter();
            let is_header = |row: &Row| headings.iter().all(|it| row.cells().any(|cell| is_same(cell, it)));
            let Some(header) = rows.find(is_header) else { continue };
            let rows: Vec<Row> = rows.filter(|row| row.cells != header.cells).collect();
            if let Some(row) = rows.iter().find(|row| row.cells.len() > header.cells.len()) {
                let (own, usual) = (row.cells.len(), header.cells.len());
                return Err(
                    row.error(format!("it has {own} cells, but the header has {usual}; quote a cell that has a comma"))
                );
            }
            return Ok(Sheet { header, rows, delimiter });
        }
        Err(format!("no line has the headings {}", headings.join(", ")))
    }
}

/// The rows that have anything in them, without the empty cells at their ends.
fn split(text: &str, delimiter: u8) -> Result<Vec<Row>, String> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.into_records() {
        let record = record.map_err(|error| error.to_string())?;
        // A position is that of the empty lines before its record.
        let (line, start) = record.position().map_or((0, 0), |it| (it.line() as usize, it.byte() as usize));
        let line = line + text.bytes().skip(start).take_while(|byte| *byte == b'\n').count();
        let mut cells: Vec<String> = record.iter().map(|cell| cell.trim().to_owned()).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        rows.extend((!cells.is_empty()).then_some(Row { line, cells }));
    }
    Ok(rows)
}

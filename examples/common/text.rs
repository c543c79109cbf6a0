//! Reads a text file however it was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

const MAX_BYTES: u64 = 16 << 20;

pub fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)).map_err(|e| e.to_string())?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(format!("the file is larger than {} MB", MAX_BYTES >> 20));
    }
    Ok(decode(&bytes))
}

/// What is not Unicode is taken for Windows-1252, in which spreadsheets save western text.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &bytes.chunks(2).map(|pair| unit(pair.try_into().unwrap_or([0xfd; 2]))).collect::<Vec<_>>(),
        )
    };
    match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => String::from_utf8_lossy(bytes).into_owned(),
        _ => {
            String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned())
        }
    }
}

pub struct Line<'a> {
    pub number: usize,
    pub words: Vec<&'a str>,
}

impl Line<'_> {
    pub fn error(&self, message: impl std::fmt::Display) -> String {
        format!("line {}: {message}", self.number)
    }

    pub fn is_numeric(&self) -> bool {
        self.words.iter().all(|word| is_number(word))
    }

    pub fn whole_number(&self, position: usize, what: &str) -> Result<u32, String> {
        let word = self.words[position];
        let shown: String = word.chars().take(20).collect();
        word.parse()
            .map_err(|_| self.error(format!("{what} must be a whole number from 0 to {}, not {shown:?}", u32::MAX)))
    }
}

pub fn is_number(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok()
}

/// The words of each line, up to any `#`.
pub fn lines(text: &str) -> Vec<Line<'_>> {
    // Besides blanks: what spreadsheets put between cells, byte-order marks, and the end-of-file mark of DOS.
    let separates = |c: char| c.is_whitespace() || ",;\u{feff}\u{200b}\u{1a}".contains(c);
    let lines = text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    let words =
        lines.map(|line| line.split('#').next().unwrap_or_default().split(separates).filter(|word| !word.is_empty()));
    words.zip(1..).map(|(words, number)| Line { number, words: words.collect() }).collect()
}

#[test]
fn reads_every_encoding() {
    assert_eq!(decode(b"K\xf6ln;9 \x80"), "Köln;9 €");
    let plain = "2 2\n0 3";
    let marked = format!("\u{feff}{plain}");
    let mut files = vec![marked.clone().into_bytes(), b"2 2 # caf\xe9\n0 3".to_vec()];
    for text in [plain, &marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for bytes in files {
        let text = decode(&bytes);
        assert_eq!(lines(&text).into_iter().map(|line| line.words).collect::<Vec<_>>(), [["2", "2"], ["0", "3"]]);
    }
}

//! The rows or the columns of a sparse matrix, in one array, so that a copy is cheap.

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    end: u32,
    /// The line can grow in place up to here.
    limit: u32,
}

#[derive(Clone, Default)]
pub struct Lines {
    spans: Vec<Span>,
    entries: Vec<(u32, f64)>,
}

impl Lines {
    /// Makes it `count` empty lines.
    pub fn reset(&mut self, count: usize) {
        self.spans.clear();
        self.spans.resize(count, Span::default());
        self.entries.clear();
    }

    /// The room in use, with the gaps.
    pub fn size(&self) -> u64 {
        self.entries.len() as u64
    }

    #[inline]
    pub fn get(&self, line: usize) -> &[(u32, f64)] {
        let span = self.spans[line];
        &self.entries[span.start as usize..span.end as usize]
    }

    pub fn set(&mut self, line: usize, entries: impl IntoIterator<Item = (u32, f64)>) {
        let start = self.entries.len() as u32;
        self.entries.extend(entries);
        let end = self.entries.len() as u32;
        self.spans[line] = Span { start, end, limit: end };
    }

    /// Adds a line after the last.
    pub fn append(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        self.spans.push(Span::default());
        self.set(self.spans.len() - 1, entries);
    }

    pub fn clear(&mut self, line: usize) {
        self.spans[line].end = self.spans[line].start;
    }

    #[inline]
    pub fn push(&mut self, line: usize, entry: (u32, f64)) {
        let span = &mut self.spans[line];
        if span.end == span.limit {
            let (start, length) = (self.entries.len() as u32, span.end - span.start);
            self.entries.extend_from_within(span.start as usize..span.end as usize);
            *span = Span { start, end: start + length, limit: start + length + length / 2 + 4 };
            self.entries.resize(span.limit as usize, (0, 0.0));
        }
        self.entries[span.end as usize] = entry;
        span.end += 1;
    }

    /// Removes the entry at `index` from a line. Returns the work.
    pub fn remove(&mut self, line: usize, index: usize) -> u64 {
        let span = &mut self.spans[line];
        let entries = &mut self.entries[span.start as usize..span.end as usize];
        if let Some(place) = entries.iter().position(|entry| entry.0 as usize == index) {
            entries[place] = entries[entries.len() - 1];
            span.end -= 1;
        }
        6 + entries.len() as u64 / 4
    }

    /// Makes it the `count` lines that cross those of `other`, which has no gaps.
    pub fn transpose(&mut self, other: &Lines, count: usize) {
        self.reset(count);
        other.entries.iter().for_each(|entry| self.spans[entry.0 as usize].limit += 1);
        let mut start = 0;
        for span in &mut self.spans {
            *span = Span { start, end: start, limit: start + span.limit };
            start = span.limit;
        }
        self.entries.resize(start as usize, (0, 0.0));
        for line in 0..other.spans.len() {
            other.get(line).iter().for_each(|&(index, value)| self.push(index as usize, (line as u32, value)));
        }
    }
}

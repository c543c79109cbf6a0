//! Buffered bytes, with look-ahead across the ends of reads.

use std::io::{ErrorKind, Read};

use crate::error::Checked;
use crate::limits;

const BUFFER_BYTES: usize = 1 << 16;

pub struct Input<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Box<[u8]>,
    /// The unread bytes are `buffer[start..end]`.
    start: usize,
    end: usize,
    total: u64,
    has_ended: bool,
}

impl<'a> Input<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        let buffer = vec![0; BUFFER_BYTES].into();
        Input { source: Box::new(source), buffer, start: 0, end: 0, total: 0, has_ended: false }
    }

    /// The unread bytes: at least `wanted` of them, unless the input ends first.
    #[inline]
    pub fn ahead(&mut self, wanted: usize) -> Checked<&[u8]> {
        if self.end - self.start < wanted {
            self.refill(wanted)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    #[cold]
    fn refill(&mut self, wanted: usize) -> Checked<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < wanted && !self.has_ended {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(count) => {
                    self.has_ended = count == 0;
                    self.end += count;
                    self.total += count as u64;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(format!("cannot read the input: {error}")),
            }
        }
        limits::INPUT.check(self.total)
    }

    /// Passes over bytes that [`Input::ahead`] has shown.
    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.start += count;
    }

    /// Moves `count` bytes that [`Input::ahead`] has shown to `token`.
    pub fn take(&mut self, count: usize, token: &mut Vec<u8>) {
        token.extend_from_slice(&self.buffer[self.start..][..count]);
        self.skip(count);
    }

    /// Moves bytes to `token` for as long as they are `wanted`.
    #[inline]
    pub fn take_while(&mut self, token: &mut Vec<u8>, wanted: impl Fn(u8) -> bool) -> Checked<()> {
        loop {
            let ahead = self.ahead(1)?;
            let count = ahead.iter().take_while(|&&byte| wanted(byte)).count();
            let is_done = count < ahead.len() || ahead.is_empty();
            self.take(count, token);
            limits::TOKEN.check(token.len())?;
            if is_done {
                return Ok(());
            }
        }
    }
}

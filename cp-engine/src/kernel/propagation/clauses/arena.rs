//! The clauses of three or more literals, end to end in one allocation.

use super::packed::Packed;
use crate::accounts::Source;
use crate::kernel::store::{ClauseId, Lit};

/// Before the literals come two words: the length with the place where the last search for a watch ended, and the
/// clause's index among the learned ones with its source.
const HEADER: usize = 2;
const PERMANENT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Arena {
    words: Vec<Packed>,
    pub wide: Vec<Lit>,
}

impl Arena {
    pub fn add(&mut self, lits: impl ExactSizeIterator<Item = Lit>, learned: Option<u32>, source: Source) -> ClauseId {
        let id = ClauseId(u32::try_from(self.words.len()).expect("the clauses take under 32 GB"));
        self.words.push(Packed { key: lits.len() as u32, bound: 2 });
        self.words.push(Packed { key: learned.unwrap_or(PERMANENT), bound: source.0 as i32 });
        self.words.extend(lits.map(|lit| Packed::new(lit, &mut self.wide)));
        id
    }

    #[inline]
    fn len(&self, id: ClauseId) -> usize {
        self.words[id.0 as usize].key as usize
    }

    /// The literals. The first two are watched, and the first is the one that the clause has set, if any.
    #[inline]
    pub fn lits(&self, id: ClauseId) -> impl ExactSizeIterator<Item = Lit> {
        self.words[id.0 as usize + HEADER..][..self.len(id)].iter().map(|lit| lit.unpack(&self.wide))
    }

    /// The place where the last search for a watch ended, the literals, and the table of wide literals.
    #[inline]
    pub fn open(&mut self, id: ClauseId) -> (&mut i32, &mut [Packed], &[Lit]) {
        let len = self.len(id);
        let (header, lits) = self.words[id.0 as usize..][..HEADER + len].split_at_mut(HEADER);
        (&mut header[0].bound, lits, &self.wide)
    }

    #[inline]
    pub fn learned_index(&self, id: ClauseId) -> Option<u32> {
        Some(self.words[id.0 as usize + 1].key).filter(|index| *index != PERMANENT)
    }

    #[inline]
    pub fn source(&self, id: ClauseId) -> Source {
        Source(self.words[id.0 as usize + 1].bound as u32)
    }

    pub fn set_source(&mut self, id: ClauseId, source: Source) {
        self.words[id.0 as usize + 1].bound = source.0 as i32;
    }

    pub fn following(&self, id: ClauseId) -> ClauseId {
        ClauseId(id.0 + (HEADER + self.len(id)) as u32)
    }

    pub fn end(&self) -> ClauseId {
        ClauseId(self.words.len() as u32)
    }

    /// Notes, in an arena that is being emptied, where a clause went.
    pub fn set_moved(&mut self, id: ClauseId, to: Option<ClauseId>) {
        self.words[id.0 as usize + 1].key = to.map_or(PERMANENT, |to| to.0);
    }

    pub fn moved(&self, id: ClauseId) -> Option<ClauseId> {
        self.learned_index(id).map(ClauseId)
    }
}

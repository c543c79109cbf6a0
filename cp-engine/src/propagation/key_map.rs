//! A table by key that takes four bytes for each key that has no entry.

use crate::store::Key;

#[derive(Debug, Default)]
pub(super) struct KeyMap<T> {
    places: Vec<u32>,
    entries: Vec<T>,
}

const ABSENT: u32 = u32::MAX;

impl<T: Default> KeyMap<T> {
    #[inline]
    pub fn get(&self, key: Key) -> Option<&T> {
        self.entries.get(*self.places.get(key.index())? as usize)
    }

    pub fn entry(&mut self, key: Key) -> &mut T {
        if self.places.len() <= key.index() {
            self.places.resize(key.index() + 1, ABSENT);
        }
        let place = &mut self.places[key.index()];
        if *place == ABSENT {
            *place = self.entries.len() as u32;
            self.entries.push(T::default());
        }
        &mut self.entries[*place as usize]
    }
}

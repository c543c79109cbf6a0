//! A table by key that takes four bytes for each key that has no entry.

use crate::kernel::store::Key;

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

    #[inline]
    pub fn get_mut(&mut self, key: Key) -> Option<&mut T> {
        self.entries.get_mut(*self.places.get(key.index())? as usize)
    }

    #[inline]
    pub fn entry(&mut self, key: Key) -> &mut T {
        match self.places.get(key.index()) {
            Some(&place) if place != ABSENT => &mut self.entries[place as usize],
            _ => self.insert(key),
        }
    }

    pub fn for_each(&mut self, mut visit: impl FnMut(Key, &mut T)) {
        for (index, &place) in self.places.iter().enumerate().filter(|(_, place)| **place != ABSENT) {
            visit(Key(index as u32), &mut self.entries[place as usize]);
        }
    }

    #[cold]
    fn insert(&mut self, key: Key) -> &mut T {
        if self.places.len() <= key.index() {
            self.places.resize(key.index() + 1, ABSENT);
        }
        let place = self.entries.len();
        self.places[key.index()] = place as u32;
        self.entries.push(T::default());
        &mut self.entries[place]
    }
}

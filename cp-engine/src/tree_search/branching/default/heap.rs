//! A binary max-heap of small integers, whose priorities can rise while they are in it.

const ABSENT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Heap {
    items: Vec<u32>,
    places: Vec<u32>,
    priorities: Vec<f64>,
}

impl Heap {
    /// Allows the items below `count`. The new ones have no priority, and are not in the heap.
    pub fn grow(&mut self, count: usize) {
        self.places.resize(count, ABSENT);
        self.priorities.resize(count, 0.0);
    }

    #[inline]
    pub fn insert(&mut self, item: u32) {
        if self.places[item as usize] == ABSENT {
            self.items.push(item);
            self.sift_up(self.items.len() - 1, item);
        }
    }

    /// Adds to the priority of `item`, and gives the priority that it had.
    #[inline]
    pub fn raise(&mut self, item: u32, amount: f64) -> f64 {
        let before = self.priorities[item as usize];
        self.priorities[item as usize] += amount;
        if self.places[item as usize] != ABSENT {
            self.sift_up(self.places[item as usize] as usize, item);
        }
        before
    }

    pub fn scale(&mut self, factor: f64) {
        self.priorities.iter_mut().for_each(|priority| *priority *= factor);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        let (top, last) = (*self.items.first()?, self.items.pop()?);
        self.places[top as usize] = ABSENT;
        if top != last {
            self.sift_down(last);
        }
        Some(top)
    }

    #[inline]
    fn priority_at(&self, place: usize) -> f64 {
        self.priorities[self.items[place] as usize]
    }

    #[inline]
    fn put(&mut self, place: usize, item: u32) {
        self.items[place] = item;
        self.places[item as usize] = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, item: u32) {
        while place > 0 && self.priority_at((place - 1) / 2) < self.priorities[item as usize] {
            self.put(place, self.items[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, item);
    }

    fn sift_down(&mut self, item: u32) {
        let mut place = 0;
        while 2 * place + 1 < self.items.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(self.items.len() - 1));
            let child = if self.priority_at(right) > self.priority_at(left) { right } else { left };
            if self.priority_at(child) <= self.priorities[item as usize] {
                break;
            }
            self.put(place, self.items[child]);
            place = child;
        }
        self.put(place, item);
    }
}

//! The propagators that wait to run, in a queue for each cost.

use std::collections::VecDeque;

use super::Cost;
use crate::kernel::store::PropagatorId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Idle,
    /// Queued, or running.
    Busy,
    Entailed,
}

#[derive(Debug, Default)]
pub(super) struct Agenda {
    states: Vec<(State, Cost)>,
    queues: [VecDeque<PropagatorId>; 4],
    /// Each entailed propagator, with the level at which it became so.
    entailed: Vec<(PropagatorId, u32)>,
}

impl Agenda {
    /// Registers the next propagator, and queues it.
    pub fn add(&mut self, cost: Cost) {
        self.states.push((State::Idle, cost));
        self.wake(PropagatorId(self.states.len() as u32 - 1));
    }

    #[inline]
    pub fn wake(&mut self, id: PropagatorId) {
        let (state, cost) = &mut self.states[id.index()];
        if *state == State::Idle {
            *state = State::Busy;
            self.queues[*cost as usize].push_back(id);
        }
    }

    #[inline]
    pub fn is_entailed(&self, id: PropagatorId) -> bool {
        self.states[id.index()].0 == State::Entailed
    }

    /// The next to run. Nothing wakes it until it is released.
    #[inline]
    pub fn pop(&mut self) -> Option<PropagatorId> {
        self.queues.iter_mut().find_map(VecDeque::pop_front)
    }

    #[inline]
    pub fn release(&mut self, id: PropagatorId) {
        self.states[id.index()].0 = State::Idle;
    }

    #[inline]
    pub fn entail(&mut self, id: PropagatorId, level: u32) {
        self.states[id.index()].0 = State::Entailed;
        if level > 0 {
            self.entailed.push((id, level));
        }
    }

    pub fn backtrack(&mut self, level: u32) {
        while let Some(id) = self.pop() {
            self.release(id);
        }
        while let Some((id, _)) = self.entailed.pop_if(|entry| entry.1 > level) {
            self.release(id);
        }
    }
}

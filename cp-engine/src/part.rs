//! A replaceable part of the search, of which each thread gets its own copy.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// A boxed trait object that can be cloned: the clone starts as the original did.
pub(crate) struct Part<T: ?Sized> {
    make: Arc<dyn Fn() -> Box<T> + Send + Sync>,
    value: Box<T>,
}

impl<T: ?Sized> Part<T> {
    pub fn new(make: impl Fn() -> Box<T> + Send + Sync + 'static) -> Part<T> {
        Part { value: make(), make: Arc::new(make) }
    }

    pub fn into_inner(self) -> Box<T> {
        self.value
    }
}

/// A [`Part`] made of copies of a value.
macro_rules! part {
    ($value:ident) => {
        $crate::part::Part::new(move || Box::new($value.clone()) as _)
    };
}
pub(crate) use part;

impl<T: ?Sized> Clone for Part<T> {
    fn clone(&self) -> Part<T> {
        Part { make: self.make.clone(), value: (self.make)() }
    }
}

impl<T: ?Sized> Deref for Part<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: ?Sized> DerefMut for Part<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: ?Sized> fmt::Debug for Part<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

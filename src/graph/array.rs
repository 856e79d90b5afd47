//! Flat, immutable arrays that are cheap to share and to slice, wherever their bytes live.

use std::any::Any;
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::Arc;

/// A slice together with a share in whatever keeps it alive: a `Vec` or a mapped file.
#[derive(Clone)]
pub(crate) struct Array<T> {
    items: NonNull<[T]>,
    /// An empty one needs none.
    owner: Option<Arc<dyn Any + Send + Sync>>,
}

// SAFETY: an `Array` only hands out `&[T]`, and its owner is `Send + Sync`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Array<T> {}

impl<T> Array<T> {
    /// The part of `owner` that `view` picks.
    pub fn within<O: Any + Send + Sync>(owner: Arc<O>, view: impl FnOnce(&O) -> &[T]) -> Self {
        Self { items: NonNull::from(view(&owner)), owner: Some(owner) }
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        Self { items: NonNull::from(&self[range]), owner: self.owner.clone() }
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self { items: NonNull::from(&[][..]), owner: None }
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: `items` is empty, or was borrowed from `owner`, which is never moved out of its `Arc` or changed.
        unsafe { self.items.as_ref() }
    }
}

impl<T: Send + Sync + 'static> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        if items.is_empty() { Self::default() } else { Self::within(Arc::new(items), |items| items) }
    }
}

impl<T: Send + Sync + 'static> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

/// Many lists in one array.
#[derive(Clone)]
pub(crate) struct Lists<T> {
    pub starts: Array<u32>,
    pub items: Array<T>,
}

impl<T: Copy + Send + Sync + 'static> Lists<T> {
    pub fn new(lists: impl IntoIterator<Item = Vec<T>>) -> Self {
        let (mut starts, mut items) = (vec![0], Vec::new());
        for list in lists {
            items.extend(list);
            starts.push(items.len() as u32);
        }
        Self { starts: starts.into(), items: items.into() }
    }

    pub fn get(&self, index: usize) -> Array<T> {
        self.items.slice(self.starts[index] as usize..self.starts[index + 1] as usize)
    }
}

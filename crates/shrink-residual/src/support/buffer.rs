//! Working memory that is kept between calls, since faulting in fresh pages costs as much as decoding.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, RangeInclusive};

use bytemuck::Pod;

const KEPT_BUFFERS: usize = 12;
/// The allocator reuses smaller blocks by itself, and larger ones are not worth holding on to.
const KEPT_WORDS: RangeInclusive<usize> = 1 << 12..=1 << 19;
const LINE_WORDS: usize = 8;

thread_local!(static POOL: RefCell<Vec<Vec<u64>>> = const { RefCell::new(Vec::new()) });

/// A slice that starts on a cache line. Its content is left over from earlier use: write before reading.
pub(crate) struct Buffer<T> {
    words: Vec<u64>,
    start: usize,
    len: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    pub(crate) fn new(len: usize) -> Self {
        let needed = (len * size_of::<T>()).div_ceil(8) + LINE_WORDS;
        let reused = POOL.with_borrow_mut(|pool| {
            let fitting = (0..pool.len()).filter(|&index| (needed..4 * needed).contains(&pool[index].len()));
            fitting.min_by_key(|&index| pool[index].len()).map(|index| pool.remove(index))
        });
        let words = reused.unwrap_or_else(|| vec![0; needed]);
        let start = (words.as_ptr().addr() / 8).wrapping_neg() % LINE_WORDS;
        Self { words, start, len, element: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn filled_from(items: impl ExactSizeIterator<Item = T>) -> Self {
        let mut buffer = Self::new(items.len());
        for (slot, item) in buffer.iter_mut().zip(items) {
            *slot = item;
        }
        buffer
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        let bytes: &[u8] = bytemuck::cast_slice(&self.words[self.start..]);
        bytemuck::cast_slice(&bytes[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.words[self.start..]);
        bytemuck::cast_slice_mut(&mut bytes[..self.len * size_of::<T>()])
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        if KEPT_WORDS.contains(&self.words.len()) {
            POOL.with_borrow_mut(|pool| {
                if pool.len() == KEPT_BUFFERS {
                    pool.remove(0);
                }
                pool.push(std::mem::take(&mut self.words));
            });
        }
    }
}

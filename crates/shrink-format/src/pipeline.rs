//! Jobs that run on rayon and finish in order, a few at a time so that memory stays bounded.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

/// Fewer jobs run at once where their decoded values would take more than this. A wide table still keeps every thread
/// busy, since each job works on its columns in parallel.
const MEMORY_BUDGET: usize = 64 << 20;

pub(crate) struct Pipeline<T> {
    /// Each with the memory that it needs besides its values.
    pending: VecDeque<(u64, Receiver<thread::Result<T>>)>,
    depth: usize,
}

impl<T: Send + 'static> Pipeline<T> {
    /// For jobs of up to `cells` values each.
    pub(crate) fn new(cells: usize) -> Self {
        let affordable = (MEMORY_BUDGET / size_of::<f64>() / cells.max(1)).max(1);
        let depth = match rayon::current_num_threads() {
            1 => 1,
            // The spare jobs keep every thread busy while the caller reads or writes.
            threads => affordable.min(threads + 2),
        };
        Self { pending: VecDeque::new(), depth }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.pending.len() >= self.depth
            || self.pending.iter().map(|(bytes, _)| bytes).sum::<u64>() >= MEMORY_BUDGET as u64
    }

    pub(crate) fn push(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        self.push_heavy(0, job);
    }

    /// For a job that needs `bytes` of memory besides its values.
    pub(crate) fn push_heavy(&mut self, bytes: u64, job: impl FnOnce() -> T + Send + 'static) {
        let (sender, receiver) = sync_channel(1);
        self.pending.push_back((bytes, receiver));
        // Sending fails only when the pipeline was dropped, and then nobody wants the result.
        let run = move || drop(sender.send(catch_unwind(AssertUnwindSafe(job))));
        if self.depth == 1 { run() } else { rayon::spawn_fifo(run) }
    }

    /// Puts a result that needs no work in line.
    pub(crate) fn push_done(&mut self, outcome: T) {
        let (sender, receiver) = sync_channel(1);
        drop(sender.send(Ok(outcome)));
        self.pending.push_back((0, receiver));
    }

    pub(crate) fn pop_if_full(&mut self) -> Option<T> {
        if self.is_full() { self.pop() } else { None }
    }

    /// Waits for the oldest job.
    pub(crate) fn pop(&mut self) -> Option<T> {
        let (_, receiver) = self.pending.pop_front()?;
        // A caller on one of the pool's threads has to help, or the job might never start.
        let outcome = loop {
            if let Ok(outcome) = receiver.try_recv() {
                break outcome;
            }
            if rayon::yield_now() != Some(rayon::Yield::Executed) {
                break receiver.recv().expect("every job sends its outcome");
            }
        };
        Some(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

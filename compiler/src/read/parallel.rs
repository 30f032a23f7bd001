//! Shares the blocks of a long file among threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

/// With less to do, a thread costs more than it saves.
const ITEMS_PER_THREAD: usize = 24;

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// All that `work` gives. What it gives for one item stays together and in order.
pub fn flat_map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Vec<R> + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let share = || -> Vec<R> {
        let claimed = std::iter::from_fn(|| items.get(next.fetch_add(1, Ordering::Relaxed)));
        claimed.flat_map(&work).collect()
    };
    let threads = match items.len() / ITEMS_PER_THREAD {
        0 | 1 => 1,
        useful => useful.min(rayon::current_num_threads()),
    };
    thread::scope(|scope| {
        let builder = || thread::Builder::new().stack_size(STACK_BYTES);
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| builder().spawn_scoped(scope, share).ok())
            .collect();
        let mut results = share();
        for helper in helpers {
            results.extend(
                helper
                    .join()
                    .unwrap_or_else(|cause| panic::resume_unwind(cause)),
            );
        }
        results
    })
}

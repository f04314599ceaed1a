//! Work spread over the machine's cores.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, mpsc};
use std::thread;

use aihook_core::Result;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));

pub(crate) fn cores() -> usize {
    *CORES
}

/// Does `work` for every item, and gives the results in order. The first error stops the rest.
pub(crate) fn map<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    // One worker more than cores, as each spends some of its time waiting for git to start.
    map_on(*CORES + 1, items, work)
}

/// Like [`map`], for work that never waits for git.
pub(crate) fn compute<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    map_on(*CORES, items, work)
}

/// Like [`map`], on so many threads.
pub(crate) fn map_on<T: Sync, R: Send>(
    workers: usize,
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut done = Vec::new();
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else {
                return done;
            };
            let result = work(item);
            if result.is_err() {
                next.store(items.len(), Ordering::Relaxed);
            }
            done.push((at, result));
        }
    };
    let mut results = thread::scope(|scope| {
        let others: Vec<_> = (1..workers.min(items.len())).map(|_| scope.spawn(worker)).collect();
        let mut results = worker();
        results.extend(others.into_iter().flat_map(finish));
        results
    });
    results.sort_unstable_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Takes `items` on a thread of its own, a few batches ahead, so that git never waits for us.
/// A batch ends once the `weight` of its items adds up to `most`.
pub(crate) fn read_ahead<T: Send + 'static>(
    mut items: impl Iterator<Item = Result<T>> + Send + 'static,
    most: usize,
    weight: fn(&T) -> usize,
) -> impl Iterator<Item = Result<Vec<T>>> {
    let (sender, batches) = mpsc::sync_channel(4);
    let mut reader = Some(thread::spawn(move || {
        let (mut batch, mut held) = (Vec::new(), 0);
        while let Some(item) = items.next().transpose()? {
            held += weight(&item) + size_of::<T>();
            batch.push(item);
            if held >= most {
                held = 0;
                if sender.send(std::mem::take(&mut batch)).is_err() {
                    break;
                }
            }
        }
        Ok(batch)
    }));
    let last = move || Some(reader.take()?.join().unwrap_or_else(|panic| resume_unwind(panic)));
    batches.into_iter().map(Ok).chain(std::iter::from_fn(last))
}

/// Does two things at once.
pub(crate) fn both<A: Send, B>(
    one: impl FnOnce() -> Result<A> + Send,
    other: impl FnOnce() -> Result<B>,
) -> Result<(A, B)> {
    thread::scope(|scope| {
        let one = scope.spawn(one);
        let other = other();
        Ok((finish(one)?, other?))
    })
}

/// Frees a large value on another thread, as that takes milliseconds which no result needs.
pub(crate) fn discard<T: Send + 'static>(value: T) {
    // Without a thread, the closure is dropped here, and the value with it.
    thread::Builder::new().spawn(move || drop(value)).ok();
}

fn finish<T>(thread: thread::ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

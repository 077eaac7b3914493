//! Work on all threads whose results are taken in order.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};

/// So many items for each thread are under way, so that none waits while one result is late.
const AHEAD_FOR_A_THREAD: usize = 4;

/// `None` if its work panicked. A thread of the pool works while it waits, since it may be the only one.
pub(crate) fn wait_for<T>(result: &Receiver<T>) -> Option<T> {
    loop {
        match result.try_recv() {
            Err(TryRecvError::Empty) if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
            Err(_) => return result.recv().ok(),
            Ok(done) => return Some(done),
        }
    }
}

/// Draws the items and takes the results on the calling thread, while the others work. Only a few are held at a time.
pub(crate) fn in_order<Item: Send, Done: Send, Fault>(
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> Done + Sync,
    mut take: impl FnMut(Done) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut items, work) = (items.into_iter().fuse().peekable(), &work);
    let Some(first) = items.next() else { return Ok(()) };
    // A small job starts no thread.
    if items.peek().is_none() {
        return take(work(first));
    }
    let (mut items, most) = (std::iter::once(first).chain(items), AHEAD_FOR_A_THREAD * rayon::current_num_threads());
    rayon::in_place_scope_fifo(|scope| {
        let mut under_way = VecDeque::new();
        loop {
            for item in items.by_ref().take(most - under_way.len()) {
                let (sender, result) = sync_channel(1);
                scope.spawn_fifo(move |_| _ = sender.send(work(item)));
                under_way.push_back(result);
            }
            match under_way.pop_front().and_then(|result| wait_for(&result)) {
                Some(done) => take(done)?,
                None => return Ok(()),
            }
        }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_their_order_even_inside_a_pool_of_one_thread() {
        for threads in [1, 3] {
            let mut taken = Vec::new();
            let take = |square| (square <= 900).then(|| taken.push(square)).ok_or(square);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert_eq!(pool.install(|| super::in_order(0.., |number| number * number, take)), Err(961));
            assert_eq!(taken, Vec::from_iter((0..=30).map(|number| number * number)));
        }
    }
}

//! Work that is written as an `async` loop and polled by hand, so that it can be paused with no executor and no thread.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

/// Gives the driver its turn.
pub async fn pause() {
    let mut resumed = false;
    std::future::poll_fn(|_| if std::mem::replace(&mut resumed, true) { Poll::Ready(()) } else { Poll::Pending }).await;
}

/// Runs `work` up to its next pause. Returns its result if it has ended, after which it may not be resumed.
pub fn resume<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Option<T> {
    match work.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => Some(result),
        Poll::Pending => None,
    }
}

/// Runs `work` through all of its pauses.
pub fn finish<T>(work: impl Future<Output = T>) -> T {
    let mut work = std::pin::pin!(work);
    loop {
        if let Some(result) = resume(work.as_mut()) {
            return result;
        }
    }
}

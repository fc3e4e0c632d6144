//! The thread that writes the save queue to the disk.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use super::queue::SaveQueue;

/// Even if nobody asks, a failed write is tried again and the file is checked this often.
const IDLE_INTERVAL: Duration = Duration::from_millis(2500);

/// Dropping it stops the thread, after any write that is under way.
pub struct WriterThread(Option<(Sender<()>, JoinHandle<()>)>);

impl WriterThread {
    pub fn start(queue: Arc<SaveQueue>) -> std::io::Result<Self> {
        let (wake, woken) = mpsc::channel();
        let thread = std::thread::Builder::new().name("autosave".to_owned()).spawn(move || {
            while woken.recv_timeout(IDLE_INTERVAL) != Err(RecvTimeoutError::Disconnected) {
                // The queue keeps a failure for the game to show.
                _ = queue.write();
            }
        })?;
        Ok(Self(Some((wake, thread))))
    }

    /// Has what is sealed written soon.
    pub fn wake(&self) {
        if let Some((wake, _)) = &self.0 {
            _ = wake.send(());
        }
    }
}

impl Drop for WriterThread {
    fn drop(&mut self) {
        if let Some((wake, thread)) = self.0.take() {
            drop(wake);
            _ = thread.join();
        }
    }
}

//! The thread pools, and background jobs that can be called off.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, Weak};

use rayon::ThreadPool;
use rustc_hash::FxHashMap;

/// Two pools of the same size, so that work which the frame waits for never queues behind streaming.
#[derive(Clone)]
pub struct Workers {
    pub urgent: Arc<ThreadPool>,
    background: Arc<ThreadPool>,
}

impl Workers {
    /// 0 threads means one for each core.
    pub fn new(threads: usize) -> Result<Self, rayon::ThreadPoolBuildError> {
        let pool = |name| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .thread_name(move |index| format!("{name} {index}"))
                .build()
        };
        Ok(Self { urgent: Arc::new(pool("urgent")?), background: Arc::new(pool("background")?) })
    }
}

type Work<Output> = Mutex<Option<Box<dyn FnOnce() -> Output + Send>>>;
/// A job's panic is handed to the game's thread, which saves. Left to the pool, it would abort the process.
type Finished<Key, Output> = (Key, Weak<Work<Output>>, std::thread::Result<Output>);

/// At most one job for each key.
///
/// The pool's queue holds only weak references. Cancelling a job that has not begun drops its work, and
/// all that the work would have kept alive, at once; the result of one that has begun is thrown away.
pub struct BackgroundJobs<Key, Output> {
    pool: Arc<ThreadPool>,
    pending: FxHashMap<Key, Arc<Work<Output>>>,
    sender: Sender<Finished<Key, Output>>,
    results: Receiver<Finished<Key, Output>>,
}

impl<Key: Copy + Eq + std::hash::Hash + Send + 'static, Output: Send + 'static> BackgroundJobs<Key, Output> {
    pub fn new(workers: &Workers) -> Self {
        let (sender, results) = mpsc::channel();
        Self { pool: Arc::clone(&workers.background), pending: FxHashMap::default(), sender, results }
    }

    pub fn is_pending(&self, key: Key) -> bool {
        self.pending.contains_key(&key)
    }

    /// Whether enough is queued to keep the threads busy until the next frame. More would only make the
    /// queue slow to follow the player.
    pub fn is_busy(&self) -> bool {
        self.pending.len() >= 12 * self.pool.current_num_threads()
    }

    /// Jobs run in the order in which they are started.
    pub fn start(&mut self, key: Key, work: impl FnOnce() -> Output + Send + 'static) {
        let work: Arc<Work<Output>> = Arc::new(Mutex::new(Some(Box::new(work))));
        let (weak, sender) = (Arc::downgrade(&work), self.sender.clone());
        self.pending.insert(key, work);
        self.pool.spawn_fifo(move || {
            if let Some(work) = weak.upgrade().and_then(|work| work.lock().ok()?.take()) {
                _ = sender.send((key, weak, panic::catch_unwind(AssertUnwindSafe(work))));
            }
        });
    }

    pub fn cancel(&mut self, key: Key) {
        self.pending.remove(&key);
    }

    pub fn retain(&mut self, keep: impl Fn(Key) -> bool) {
        self.pending.retain(|&key, _| keep(key));
    }

    /// The result of a job that is still wanted, if one has finished. Never waits.
    pub fn receive(&mut self) -> Option<(Key, Output)> {
        let is_wanted = |key: &Key, weak: &Weak<_>| {
            self.pending.get(key).is_some_and(|work| Arc::as_ptr(work) == weak.as_ptr())
        };
        let (key, _, output) = self.results.try_iter().find(|(key, weak, _)| is_wanted(key, weak))?;
        self.pending.remove(&key);
        Some((key, output.unwrap_or_else(|panic| panic::resume_unwind(panic))))
    }
}

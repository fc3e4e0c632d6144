//! Counts live and peak bytes by subsystem, and lists the live allocations.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The bytes that one subsystem holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The name given to [`Tracker::account`].
    pub subsystem: &'static str,
    /// Bytes held now.
    pub live: usize,
    /// The most ever held at once.
    pub peak: usize,
}

/// One allocation, as [`Tracker::walk`] reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiveAllocation {
    /// The name given to [`Tracker::account`].
    pub subsystem: &'static str,
    /// The label given to [`Account::record`].
    pub label: &'static str,
    /// Its size.
    pub bytes: usize,
}

#[derive(Debug, Default)]
struct TrackerState {
    usage: Vec<Usage>,
    live: Vec<Option<LiveAllocation>>,
    vacant: Vec<usize>,
}

/// Keeps count of allocations. Clones share the counts, across threads too.
///
/// ```
/// use cubelet::memory::Tracker;
///
/// let tracker = Tracker::new();
/// let scratch = tracker.account("physics").record("scratch", 4096);
/// assert_eq!(tracker.walk()[0].label, "scratch");
/// drop(scratch);
/// let usage = tracker.usage()[0];
/// assert_eq!((usage.subsystem, usage.live, usage.peak), ("physics", 0, 4096));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Tracker(Arc<Mutex<TrackerState>>);

impl Tracker {
    /// A tracker with no accounts.
    pub fn new() -> Self {
        Self::default()
    }

    /// The account of a subsystem, opened if it is new.
    pub fn account(&self, subsystem: &'static str) -> Account {
        let usage = &mut self.state().usage;
        let index = usage.iter().position(|usage| usage.subsystem == subsystem).unwrap_or(usage.len());
        if index == usage.len() {
            usage.push(Usage { subsystem, live: 0, peak: 0 });
        }
        Account { tracker: self.clone(), index }
    }

    /// Every subsystem, in the order in which their accounts were opened.
    pub fn usage(&self) -> Vec<Usage> {
        self.state().usage.clone()
    }

    /// Every allocation that is live now.
    pub fn walk(&self) -> Vec<LiveAllocation> {
        self.state().live.iter().flatten().copied().collect()
    }

    fn state(&self) -> MutexGuard<'_, TrackerState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Where one subsystem's allocations are counted. The default account belongs to a tracker of its own.
#[derive(Clone, Debug)]
pub struct Account {
    tracker: Tracker,
    index: usize,
}

impl Default for Account {
    fn default() -> Self {
        Tracker::new().account("untracked")
    }
}

impl Account {
    /// Counts `bytes` until the returned value is dropped.
    pub fn record(&self, label: &'static str, bytes: usize) -> Allocation {
        let mut state = self.tracker.state();
        let entry = state.vacant.pop().unwrap_or_else(|| {
            state.live.push(None);
            state.live.len() - 1
        });
        state.live[entry] =
            Some(LiveAllocation { subsystem: state.usage[self.index].subsystem, label, bytes: 0 });
        drop(state);
        let mut allocation = Allocation { account: self.clone(), entry };
        allocation.resize(bytes);
        allocation
    }
}

/// Counts some bytes in an [`Account`] until it is dropped.
#[derive(Debug)]
#[must_use = "the bytes stop counting when this is dropped"]
pub struct Allocation {
    account: Account,
    entry: usize,
}

impl Allocation {
    /// Changes the bytes counted.
    pub fn resize(&mut self, bytes: usize) {
        let TrackerState { usage, live, .. } = &mut *self.account.tracker.state();
        if let Some(allocation) = &mut live[self.entry] {
            let usage = &mut usage[self.account.index];
            usage.live = usage.live - std::mem::replace(&mut allocation.bytes, bytes) + bytes;
            usage.peak = usage.peak.max(usage.live);
        }
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        self.resize(0);
        let mut state = self.account.tracker.state();
        state.live[self.entry] = None;
        state.vacant.push(self.entry);
    }
}

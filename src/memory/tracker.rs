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
struct AccountState {
    usage: Vec<Usage>,
    live: Vec<Option<LiveAllocation>>,
    vacant: Vec<usize>,
}

/// A ledger of allocations. Clones share it, across threads too.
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
pub struct Tracker(Arc<Mutex<AccountState>>);

impl Tracker {
    /// An empty ledger.
    pub fn new() -> Self {
        Self::default()
    }

    /// The account of a subsystem, opened if it is new.
    pub fn account(&self, subsystem: &'static str) -> Account {
        let usage = &mut self.ledger().usage;
        let index = usage.iter().position(|usage| usage.subsystem == subsystem).unwrap_or(usage.len());
        usage.extend((index == usage.len()).then_some(Usage { subsystem, live: 0, peak: 0 }));
        Account { tracker: self.clone(), index }
    }

    /// Every subsystem, in the order in which their accounts were opened.
    pub fn usage(&self) -> Vec<Usage> {
        self.ledger().usage.clone()
    }

    /// Every allocation that is live now.
    pub fn walk(&self) -> Vec<LiveAllocation> {
        self.ledger().live.iter().flatten().copied().collect()
    }

    fn ledger(&self) -> MutexGuard<'_, AccountState> {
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
        let mut ledger = self.tracker.ledger();
        let entry = ledger.vacant.pop().unwrap_or_else(|| {
            ledger.live.push(None);
            ledger.live.len() - 1
        });
        ledger.live[entry] =
            Some(LiveAllocation { subsystem: ledger.usage[self.index].subsystem, label, bytes: 0 });
        drop(ledger);
        let mut allocation = Allocation { account: self.clone(), entry };
        allocation.resize(bytes);
        allocation
    }
}

/// Keeps some bytes on an [`Account`] for as long as it lives.
#[derive(Debug)]
#[must_use = "the bytes stop counting when this is dropped"]
pub struct Allocation {
    account: Account,
    entry: usize,
}

impl Allocation {
    /// Changes the bytes counted.
    pub fn resize(&mut self, bytes: usize) {
        let AccountState { usage, live, .. } = &mut *self.account.tracker.ledger();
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
        let mut ledger = self.account.tracker.ledger();
        ledger.live[self.entry] = None;
        ledger.vacant.push(self.entry);
    }
}

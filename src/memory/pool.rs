//! The trait that all pools share: releasing unused memory, and checking canaries.

/// Guard elements at each end of a block: one in checked builds, none otherwise.
pub(super) const GUARDS: usize = cfg!(debug_assertions) as usize;
/// The byte that fills a guard element.
pub(super) const CANARY: u8 = 0xca;

/// Something wrote past the end of a block, or before its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a canary beside {what} was overwritten")]
#[non_exhaustive]
pub struct Overrun {
    /// The kind of block.
    pub what: &'static str,
}

/// A holder of memory that can give back what it is not using.
pub trait Pool {
    /// Releases every empty block, and returns the bytes released.
    fn purge(&mut self) -> usize;

    /// Inspects the canaries. Only checked builds have any.
    ///
    /// # Errors
    ///
    /// [`Overrun`] if one has changed.
    fn check(&self) -> Result<(), Overrun>;
}

/// Purges any number of pools, and returns the bytes released.
pub fn purge_all(pools: &mut [&mut dyn Pool]) -> usize {
    pools.iter_mut().map(|pool| pool.purge()).sum()
}

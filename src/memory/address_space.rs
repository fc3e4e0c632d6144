//! Hands out buffer slots, lowest gap first, from a tree of 64-bit words (after Szopiński, 2024).

use super::bit_tree::BitTree;

/// The index of one fixed-size record in a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(u32);

impl Slot {
    /// The slot with this index.
    #[inline]
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The slot's position in the buffer, counted in records.
    #[inline]
    pub const fn index(self) -> u32 {
        self.0
    }

    /// The page that holds this slot.
    #[inline]
    pub const fn page(self) -> Page {
        Page(self.0 / Page::SLOTS)
    }

    /// This slot's bit in its page's word.
    #[inline]
    pub const fn bit(self) -> u64 {
        1 << (self.0 % Page::SLOTS)
    }
}

/// 64 consecutive slots: one leaf of the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Page(u32);

impl Page {
    /// Slots in a page.
    pub const SLOTS: u32 = u64::BITS;

    /// The page's position in the buffer, counted in pages.
    #[inline]
    pub const fn index(self) -> u32 {
        self.0
    }

    /// The lowest slot of the page.
    #[inline]
    pub const fn first_slot(self) -> Slot {
        Slot(self.0 * Self::SLOTS)
    }

    /// The indices of the slots that have a bit in `bits`, as runs in rising order.
    pub(crate) fn runs(self, mut bits: u64) -> impl Iterator<Item = std::ops::Range<u32>> {
        std::iter::from_fn(move || {
            let skipped = (bits != 0).then(|| bits.trailing_zeros())?;
            let length = (bits >> skipped).trailing_ones();
            bits &= u64::MAX.checked_shl(skipped + length).unwrap_or(0);
            let start = self.first_slot().index() + skipped;
            Some(start..start + length)
        })
    }
}

/// A request that an [`AddressSpace`] refused. A refused request changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AddressError {
    /// The slot was never allocated, or was freed already.
    #[error("slot {} is not allocated", .0.index())]
    NotAllocated(Slot),
    /// The page was never claimed, or was released already.
    #[error("page {} is not claimed", .0.index())]
    NotClaimed(Page),
    /// All 64 slots of the page are in use.
    #[error("page {} is full", .0.index())]
    PageFull(Page),
}

/// An allocator of buffer slots. It holds one bit a slot and touches no buffer itself.
///
/// A leaf word has a bit for each of 64 slots; an inner word has a bit for each child with no room
/// left. Allocating descends by `trailing_ones`, so gaps fill before the space grows, and a full root
/// gains a level, so there is no capacity to choose. The leaf used last is tried first.
///
/// ```
/// use cubelet::memory::AddressSpace;
///
/// let mut space = AddressSpace::new();
/// let slots: Vec<_> = (0..100).map(|_| space.allocate()).collect();
/// space.free(slots[70])?;
/// assert!(space.free(slots[70]).is_err(), "a second free is refused");
/// assert_eq!(space.allocate(), slots[70], "the gap fills first");
///
/// space.free(slots[99])?;
/// assert_eq!((space.len(), space.high_water()), (99, 99));
/// # Ok::<(), cubelet::memory::AddressError>(())
/// ```
///
/// An owner that wants its slots side by side, to cull or draw them together, claims a [`Page`]:
///
/// ```
/// use cubelet::memory::AddressSpace;
///
/// let mut space = AddressSpace::new();
/// let page = space.claim_page();
/// let mine = space.allocate_in(page)?;
/// let theirs = space.allocate();
/// assert_eq!((mine.index(), theirs.index()), (0, 64));
///
/// space.release_page(page)?;
/// assert!(!space.is_allocated(mine));
/// # Ok::<(), cubelet::memory::AddressError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct AddressSpace {
    /// A bit for each slot in use. The last leaf is always claimed or has a slot in use.
    leaves: Vec<u64>,
    /// For each leaf, whether an owner holds it as a page.
    claimed: Vec<bool>,
    /// Leaves that `allocate` cannot use: full or claimed.
    closed: BitTree,
    /// Leaves that `claim_page` cannot use: not empty, or claimed.
    occupied: BitTree,
    /// The unclaimed leaf that `allocate` used last, while any of its slots is in use.
    last_leaf: Option<usize>,
    len: usize,
}

/// Enough leaves for every `u32` but the last page, so that the high-water mark fits a `u32` too.
const MAX_LEAVES: usize = (u32::MAX / Page::SLOTS) as usize;

impl AddressSpace {
    /// A space with no slot in use.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes a free slot outside all claimed pages: the lowest in the leaf used last, or else the lowest
    /// of all.
    ///
    /// # Panics
    ///
    /// If more than 2<sup>32</sup> − 64 slots would be addressed.
    #[inline]
    pub fn allocate(&mut self) -> Slot {
        let leaf = match self.last_leaf {
            Some(leaf) if self.leaves[leaf] != u64::MAX => leaf,
            _ => self.open_leaf(),
        };
        let slot = self.take_lowest(leaf);
        if self.leaves[leaf] == u64::MAX {
            self.closed.set(leaf);
        }
        slot
    }

    /// Returns a slot, from a claimed page or not.
    ///
    /// # Errors
    ///
    /// [`AddressError::NotAllocated`] if the slot is not in use.
    #[inline]
    pub fn free(&mut self, slot: Slot) -> Result<(), AddressError> {
        let leaf = slot.page().0 as usize;
        let Some(bits) = self.leaves.get_mut(leaf).filter(|bits| **bits & slot.bit() != 0) else {
            return Err(AddressError::NotAllocated(slot));
        };
        let (was_full, is_empty) = (*bits == u64::MAX, *bits == slot.bit());
        *bits &= !slot.bit();
        self.len -= 1;
        if was_full && !self.claimed[leaf] {
            self.closed.clear(leaf);
        } else if is_empty && !self.claimed[leaf] {
            self.vacate(leaf);
        }
        Ok(())
    }

    /// Claims the lowest page that is wholly free. Only [`allocate_in`](Self::allocate_in) hands out its
    /// slots until it is released.
    ///
    /// # Panics
    ///
    /// If more than 2<sup>32</sup> − 64 slots would be addressed.
    pub fn claim_page(&mut self) -> Page {
        let leaf = self.occupied.first_clear();
        self.occupy(leaf);
        self.claimed[leaf] = true;
        self.closed.set(leaf);
        Page(leaf as u32)
    }

    /// Takes the lowest free slot of a claimed page.
    ///
    /// # Errors
    ///
    /// [`AddressError::NotClaimed`] or [`AddressError::PageFull`].
    #[inline]
    pub fn allocate_in(&mut self, page: Page) -> Result<Slot, AddressError> {
        let leaf = self.claimed_leaf(page)?;
        if self.leaves[leaf] == u64::MAX {
            return Err(AddressError::PageFull(page));
        }
        Ok(self.take_lowest(leaf))
    }

    /// Gives a claimed page back, and frees any of its slots that are still in use.
    ///
    /// # Errors
    ///
    /// [`AddressError::NotClaimed`].
    pub fn release_page(&mut self, page: Page) -> Result<(), AddressError> {
        let leaf = self.claimed_leaf(page)?;
        self.len -= std::mem::take(&mut self.leaves[leaf]).count_ones() as usize;
        self.claimed[leaf] = false;
        self.closed.clear(leaf);
        self.vacate(leaf);
        Ok(())
    }

    /// Whether the slot is in use.
    #[inline]
    pub fn is_allocated(&self, slot: Slot) -> bool {
        self.page_bits(slot.page()) & slot.bit() != 0
    }

    /// The slots in use in a page, claimed or not: bit `i` stands for its `i`th slot.
    #[inline]
    pub fn page_bits(&self, page: Page) -> u64 {
        self.leaves.get(page.0 as usize).copied().unwrap_or(0)
    }

    /// The slots in use in a page, in rising order.
    pub fn slots_in(&self, page: Page) -> impl Iterator<Item = Slot> + use<> {
        page.runs(self.page_bits(page)).flatten().map(Slot)
    }

    /// The number of slots in use.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no slot is in use.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// One more than the highest slot in use: the records that a buffer must hold. It falls when the
    /// tail is freed.
    pub fn high_water(&self) -> u32 {
        // Only claimed pages can be empty at the tail, so this seldom looks past the last leaf.
        let last = self.leaves.iter().rposition(|&bits| bits != 0);
        last.map_or(0, |leaf| (leaf as u32 + 1) * Page::SLOTS - self.leaves[leaf].leading_zeros())
    }

    /// The words of the tree, leaves first and root last. A set bit above the leaves marks a child that
    /// is full or claimed. Words beyond the end of a level are zero.
    pub fn levels(&self) -> impl Iterator<Item = &[u64]> {
        std::iter::once(self.leaves.as_slice()).chain(self.closed.levels())
    }

    /// Finds the lowest unclaimed leaf with room and makes it the leaf used last.
    #[inline]
    fn open_leaf(&mut self) -> usize {
        let leaf = self.closed.first_clear();
        if self.leaves.get(leaf).is_none_or(|&bits| bits == 0) {
            self.occupy(leaf);
        }
        self.last_leaf = Some(leaf);
        leaf
    }

    fn claimed_leaf(&self, page: Page) -> Result<usize, AddressError> {
        let leaf = page.0 as usize;
        if self.claimed.get(leaf) == Some(&true) { Ok(leaf) } else { Err(AddressError::NotClaimed(page)) }
    }

    #[inline]
    fn take_lowest(&mut self, leaf: usize) -> Slot {
        let bit = self.leaves[leaf].trailing_ones();
        self.leaves[leaf] |= 1 << bit;
        self.len += 1;
        Slot(leaf as u32 * Page::SLOTS + bit)
    }

    fn occupy(&mut self, leaf: usize) {
        if leaf >= self.leaves.len() {
            assert!(leaf < MAX_LEAVES, "the address space is out of 32-bit slot numbers");
            self.leaves.resize(leaf + 1, 0);
            self.claimed.resize(leaf + 1, false);
            self.closed.grow_to(leaf);
        }
        self.occupied.set(leaf);
    }

    /// Marks a leaf as empty and unclaimed, and drops any such leaves from the end.
    fn vacate(&mut self, leaf: usize) {
        self.occupied.clear(leaf);
        self.last_leaf = self.last_leaf.filter(|&last| last != leaf);
        while self.leaves.last() == Some(&0) && self.claimed.last() == Some(&false) {
            self.leaves.pop();
            self.claimed.pop();
        }
    }
}

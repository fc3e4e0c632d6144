//! A pool of entries of one type, in blocks (after RenderWare's `RwFreeList`).

use std::fmt;
use std::marker::PhantomData;

use super::pool::{CANARY, GUARDS, Overrun, Pool};
use super::tracker::{Account, Allocation};

/// What a [`FreeList`] does with a block whose last entry is removed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EmptyBlocks {
    /// Keeps it for reuse until [`Pool::purge`]. A pool that fills and drains each frame then never
    /// touches the heap.
    #[default]
    Keep,
    /// Releases it at once.
    Release,
}

/// How a [`FreeList`] gets and gives back memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FreeListConfig {
    /// Entries in each block, from 1 to 65,536. A value outside that range is clamped.
    pub entries_per_block: usize,
    /// Blocks to allocate at the start.
    pub preallocated_blocks: usize,
    /// Whether empty blocks are kept.
    pub empty_blocks: EmptyBlocks,
    /// Where the blocks are counted.
    pub account: Account,
}

impl Default for FreeListConfig {
    fn default() -> Self {
        Self {
            entries_per_block: 256,
            preallocated_blocks: 0,
            empty_blocks: EmptyBlocks::Keep,
            account: Account::default(),
        }
    }
}

/// Names one entry of a [`FreeList`] until that entry is removed.
pub struct Handle<T> {
    place: Place,
    generation: u32,
    of: PhantomData<fn() -> T>,
}

impl<T> Handle<T> {
    pub(crate) fn place(self) -> Place {
        self.place
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.place, self.generation) == (other.place, other.generation)
    }
}

impl<T> Eq for Handle<T> {}

impl<T> fmt::Debug for Handle<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Handle({}.{} #{})", self.place.block, self.place.entry, self.generation)
    }
}

/// A handle named an entry that has been removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the handle is stale: its entry was removed")]
pub struct StaleHandle;

/// A handle without its generation, for owners that count references and so never hold a stale one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(4))]
pub(crate) struct Place {
    block: u16,
    entry: u16,
}

/// The generation comes first, so that an overrun of the previous entry overwrites it and can be detected.
#[repr(C)]
struct FreeListEntry<T> {
    /// While the entry is used, this is odd and unique to one insertion. While it is vacant, this is twice
    /// the index of the block's next vacant entry.
    generation: u32,
    value: Option<T>,
}

const GUARD_GENERATION: u32 = u32::from_ne_bytes([CANARY; 4]);

struct FreeListBlock<T> {
    /// The entries, with the guards before and after them. Empty if the block has been released.
    entries: Box<[FreeListEntry<T>]>,
    first_vacant: u32,
    used: u32,
    allocation: Option<Allocation>,
}

/// Stores values in blocks of entries. Inserting and removing take constant time, and a value never moves.
///
/// A vacant entry holds the link to the next, so the list of them costs no memory. Each insertion gets a new
/// generation number, which tells a stale [`Handle`] from a live one; they repeat after 2³¹ insertions.
///
/// ```
/// use cubelet::memory::{FreeList, FreeListConfig, Pool, StaleHandle};
///
/// let mut config = FreeListConfig::default();
/// config.entries_per_block = 16;
/// let mut list = FreeList::new(config);
///
/// let old = list.insert("old");
/// assert_eq!(list.remove(old), Ok("old"));
/// let new = list.insert("new"); // in the same entry
/// assert_eq!((list.get(old), list.get(new)), (Err(StaleHandle), Ok(&"new")));
///
/// list.remove(new)?;
/// assert!(list.purge() > 0);
/// # Ok::<(), StaleHandle>(())
/// ```
pub struct FreeList<T> {
    config: FreeListConfig,
    blocks: Vec<FreeListBlock<T>>,
    /// The allocated blocks that have a vacant entry. The last is used first.
    with_room: Vec<u16>,
    /// The indices in `blocks` of those that were released.
    released: Vec<u16>,
    next_generation: u32,
}

impl<T> FreeList<T> {
    /// An empty list.
    pub fn new(mut config: FreeListConfig) -> Self {
        config.entries_per_block = config.entries_per_block.clamp(1, 1 << u16::BITS);
        let mut list = Self {
            config,
            blocks: Vec::new(),
            with_room: Vec::new(),
            released: Vec::new(),
            next_generation: 1,
        };
        for _ in 0..list.config.preallocated_blocks {
            list.add_block();
        }
        list
    }

    /// Stores a value.
    ///
    /// # Panics
    ///
    /// If that would take more than 65,536 blocks.
    #[inline]
    pub fn insert(&mut self, value: T) -> Handle<T> {
        let index = match self.with_room.last() {
            Some(&index) => index,
            None => self.add_block(),
        };
        let (block, generation) = (&mut self.blocks[usize::from(index)], self.next_generation);
        let place = Place { block: index, entry: block.first_vacant as u16 };
        let entry = &mut block.entries[usize::from(place.entry) + GUARDS];
        block.first_vacant =
            std::mem::replace(entry, FreeListEntry { generation, value: Some(value) }).generation >> 1;
        block.used += 1;
        if block.used as usize == self.config.entries_per_block {
            self.with_room.pop();
        }
        self.next_generation = generation.wrapping_add(2);
        Handle { place, generation, of: PhantomData }
    }

    /// Takes a value out.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if it was removed already.
    #[inline]
    pub fn remove(&mut self, handle: Handle<T>) -> Result<T, StaleHandle> {
        self.get(handle)?;
        Ok(self.remove_at(handle.place))
    }

    /// The value that a handle names.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if it was removed.
    #[inline]
    pub fn get(&self, handle: Handle<T>) -> Result<&T, StaleHandle> {
        let block = self.blocks.get(usize::from(handle.place.block));
        let entry = block.and_then(|block| block.entries.get(usize::from(handle.place.entry) + GUARDS));
        entry
            .filter(|entry| entry.generation == handle.generation)
            .and_then(|entry| entry.value.as_ref())
            .ok_or(StaleHandle)
    }

    /// The value that a handle names, to change.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if it was removed.
    #[inline]
    pub fn get_mut(&mut self, handle: Handle<T>) -> Result<&mut T, StaleHandle> {
        self.get(handle)?;
        Ok(self.at_mut(handle.place))
    }

    /// Visits every used entry.
    pub fn iter(&self) -> impl Iterator<Item = (Handle<T>, &T)> {
        self.blocks.iter().enumerate().flat_map(|(block, FreeListBlock { entries, .. })| {
            entries.iter().skip(GUARDS).enumerate().filter_map(
                move |(entry, FreeListEntry { generation, value })| {
                    let place = Place { block: block as u16, entry: entry as u16 };
                    Some((Handle { place, generation: *generation, of: PhantomData }, value.as_ref()?))
                },
            )
        })
    }

    /// The number of used entries.
    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.used as usize).sum()
    }

    /// Whether no entry is used.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of entries, used or vacant, in the blocks that the list holds.
    pub fn capacity(&self) -> usize {
        (self.blocks.len() - self.released.len()) * self.config.entries_per_block
    }

    #[inline]
    pub(crate) fn at(&self, place: Place) -> &T {
        let entry = &self.blocks[usize::from(place.block)].entries[usize::from(place.entry) + GUARDS];
        entry.value.as_ref().expect("a place is kept only while its entry is used")
    }

    #[inline]
    pub(crate) fn at_mut(&mut self, place: Place) -> &mut T {
        let entry = &mut self.blocks[usize::from(place.block)].entries[usize::from(place.entry) + GUARDS];
        entry.value.as_mut().expect("a place is kept only while its entry is used")
    }

    #[inline]
    pub(crate) fn remove_at(&mut self, place: Place) -> T {
        let block = &mut self.blocks[usize::from(place.block)];
        let entry = &mut block.entries[usize::from(place.entry) + GUARDS];
        let value = entry.value.take().expect("a place is kept only while its entry is used");
        entry.generation = std::mem::replace(&mut block.first_vacant, place.entry.into()) << 1;
        if block.used as usize == self.config.entries_per_block {
            self.with_room.push(place.block);
        }
        block.used -= 1;
        if block.used == 0 && self.config.empty_blocks == EmptyBlocks::Release {
            self.release_block(place.block);
        }
        value
    }

    #[cold]
    fn add_block(&mut self) -> u16 {
        let guards = || (0..GUARDS).map(|_| FreeListEntry { generation: GUARD_GENERATION, value: None });
        let vacant = (1..=self.config.entries_per_block as u32)
            .map(|next| FreeListEntry { generation: next << 1, value: None });
        let entries: Box<[FreeListEntry<T>]> = guards().chain(vacant).chain(guards()).collect();
        let allocation = Some(self.config.account.record("free-list block", size_of_val(&*entries)));
        let block = FreeListBlock { entries, first_vacant: 0, used: 0, allocation };
        let index = if let Some(index) = self.released.pop() {
            self.blocks[usize::from(index)] = block;
            index
        } else {
            self.blocks.push(block);
            u16::try_from(self.blocks.len() - 1).expect("a free list has at most 65,536 blocks")
        };
        self.with_room.push(index);
        index
    }

    /// Returns the bytes released.
    #[cold]
    fn release_block(&mut self, index: u16) -> usize {
        self.with_room.retain(|&other| other != index);
        self.released.push(index);
        let block = &mut self.blocks[usize::from(index)];
        block.allocation.take();
        size_of_val(&*std::mem::take(&mut block.entries))
    }
}

impl<T> Default for FreeList<T> {
    fn default() -> Self {
        Self::new(FreeListConfig::default())
    }
}

impl<T: fmt::Debug> fmt::Debug for FreeList<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl<T> Pool for FreeList<T> {
    fn purge(&mut self) -> usize {
        let (empty, partly_used) =
            self.with_room.iter().partition(|&&index| self.blocks[usize::from(index)].used == 0);
        self.with_room.clear();
        let released = Vec::into_iter(empty).map(|index| self.release_block(index)).sum();
        self.with_room = partly_used;
        released
    }

    fn check(&self) -> Result<(), Overrun> {
        let held = self.blocks.iter().map(|block| &block.entries).filter(|entries| !entries.is_empty());
        let mut guards =
            held.flat_map(|entries| entries[..GUARDS].iter().chain(&entries[entries.len() - GUARDS..]));
        if guards.all(|guard| guard.generation == GUARD_GENERATION) {
            Ok(())
        } else {
            Err(Overrun { what: "a free-list block" })
        }
    }
}

//! A bump arena: runs of elements side by side in one buffer, all freed at once.

use bytemuck::Pod;

use super::pool::{CANARY, GUARDS, Overrun, Pool};
use super::tracker::{Account, Allocation};

/// A run of an [`Arena`]'s elements. It is valid until the next reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The index of the first element in [`Arena::used`].
    pub start: usize,
    /// The number of elements.
    pub len: usize,
}

impl Span {
    /// The indices of the elements.
    pub const fn range(self) -> std::ops::Range<usize> {
        self.start..self.start + self.len
    }
}

/// An [`Arena`] had too little room. It grows only when it is reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the arena has room for {room} more elements, not {wanted}")]
#[non_exhaustive]
pub struct ArenaFull {
    /// The elements asked for.
    pub wanted: usize,
    /// The elements left.
    pub room: usize,
}

/// Hands out runs of `T` by moving one index. It never touches the heap between resets.
///
/// ```
/// use cubelet::memory::{Account, Arena};
///
/// let mut arena = Arena::<u32>::new(&Account::default());
/// arena.reset_with_room(5);
/// let (first, second) = (arena.allocate(2)?, arena.allocate(3)?);
/// arena[second].copy_from_slice(&[7, 8, 9]);
/// assert_eq!((first.start, second.start, arena[second][0]), (0, 2, 7));
///
/// arena.reset();
/// assert!(arena.used().is_empty());
/// # Ok::<(), cubelet::memory::ArenaFull>(())
/// ```
#[derive(Debug)]
pub struct Arena<T> {
    /// The elements, with the guards before and after them.
    buffer: Vec<T>,
    top: usize,
    allocation: Allocation,
}

impl<T: Pod> Arena<T> {
    /// An arena with no capacity yet, whose bytes are counted in `account`.
    pub fn new(account: &Account) -> Self {
        let mut arena = Self { buffer: Vec::new(), top: 0, allocation: account.record("arena", 0) };
        arena.reallocate(0);
        arena
    }

    /// Frees every run.
    #[inline]
    pub fn reset(&mut self) {
        self.top = 0;
    }

    /// Frees every run. If the capacity is less than `elements`, it grows to 1.5 times that.
    pub fn reset_with_room(&mut self, elements: usize) {
        self.reset();
        if elements > self.capacity() {
            self.reallocate(elements + elements / 2);
        }
    }

    /// Takes the next `len` elements. They hold whatever they held last.
    ///
    /// # Errors
    ///
    /// [`ArenaFull`] if there are fewer left.
    #[inline]
    pub fn allocate(&mut self, len: usize) -> Result<Span, ArenaFull> {
        let (start, room) = (self.top, self.capacity() - self.top);
        if len > room {
            return Err(ArenaFull { wanted: len, room });
        }
        self.top += len;
        Ok(Span { start, len })
    }

    /// The elements that the arena can hold without growing.
    pub fn capacity(&self) -> usize {
        self.buffer.len() - 2 * GUARDS
    }

    /// All runs, in the order in which they were taken.
    #[inline]
    pub fn used(&self) -> &[T] {
        &self.buffer[GUARDS..GUARDS + self.top]
    }

    /// All runs, to be split among threads.
    #[inline]
    pub fn used_mut(&mut self) -> &mut [T] {
        &mut self.buffer[GUARDS..GUARDS + self.top]
    }

    fn reallocate(&mut self, capacity: usize) {
        let mut guard = T::zeroed();
        bytemuck::bytes_of_mut(&mut guard).fill(CANARY);
        self.buffer = vec![guard; capacity + 2 * GUARDS];
        self.buffer[GUARDS..GUARDS + capacity].fill(T::zeroed());
        self.allocation.resize(size_of_val(&self.buffer[..]));
    }
}

/// Panics if the span reaches beyond what is in use, as one from before a reset may.
impl<T: Pod> std::ops::Index<Span> for Arena<T> {
    type Output = [T];
    #[inline]
    fn index(&self, span: Span) -> &[T] {
        &self.used()[span.range()]
    }
}

impl<T: Pod> std::ops::IndexMut<Span> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, span: Span) -> &mut [T] {
        &mut self.used_mut()[span.range()]
    }
}

impl<T: Pod> Pool for Arena<T> {
    /// An arena is one block, so this releases nothing while any run is in use.
    fn purge(&mut self) -> usize {
        let released = if self.top == 0 { self.capacity() * size_of::<T>() } else { 0 };
        if released > 0 {
            self.reallocate(0);
        }
        released
    }

    fn check(&self) -> Result<(), Overrun> {
        let guards = [&self.buffer[..GUARDS], &self.buffer[GUARDS + self.capacity()..]];
        let is_intact =
            guards.into_iter().flat_map(bytemuck::cast_slice::<T, u8>).all(|&byte| byte == CANARY);
        if is_intact { Ok(()) } else { Err(Overrun { what: "an arena" }) }
    }
}

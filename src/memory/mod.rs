//! Allocators. Nothing here knows of voxels or of a GPU.
//!
//! | type | hands out | frees |
//! | --- | --- | --- |
//! | [`AddressSpace`] | slots of a buffer that lives elsewhere | one at a time, or by the page |
//! | [`FreeList`] | entries of one type, from blocks | one at a time |
//! | [`Arena`] | runs of one type, side by side | all at once |
//!
//! A [`Tracker`] counts the bytes that they hold. In checked builds (those with debug assertions) free-list
//! blocks and arenas lie between canaries.

mod address_space;
mod arena;
mod bit_tree;
mod free_list;
mod pool;
mod tracker;

pub use address_space::{AddressError, AddressSpace, Page, Slot};
pub use arena::{Arena, ArenaFull, Span};
pub(crate) use free_list::Place;
pub use free_list::{EmptyBlocks, FreeList, FreeListConfig, Handle, StaleHandle};
pub use pool::{Overrun, Pool, purge_all};
pub use tracker::{Account, Allocation, LiveAllocation, Tracker, Usage};

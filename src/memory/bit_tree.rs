//! The inner levels of the address space: a set of bits that finds its first clear bit quickly.

/// Children of one node: the bits of a word.
const FAN_OUT: usize = u64::BITS as usize;

/// An unbounded row of bits, all clear at first, summarised by a 64-ary tree.
///
/// `levels[0]` holds the bits themselves. A bit in any higher level is set when the word beneath it is
/// all ones. The last level is the root: one word, never full.
#[derive(Clone, Debug)]
pub(super) struct BitTree {
    levels: Vec<Vec<u64>>,
}

impl Default for BitTree {
    fn default() -> Self {
        Self { levels: vec![vec![0]] }
    }
}

impl BitTree {
    /// Descends from the root, always into the first child that has room.
    #[inline]
    pub fn first_clear(&self) -> usize {
        self.levels.iter().rev().fold(0, |word, level| {
            // Words that were never written are all clear, and take no storage.
            word * FAN_OUT + level.get(word).map_or(0, |bits| bits.trailing_ones() as usize)
        })
    }

    /// Sets a bit that the root spans: one from [`first_clear`](Self::first_clear), or one given to
    /// [`grow_to`](Self::grow_to).
    #[inline]
    pub fn set(&mut self, mut index: usize) {
        for level in &mut self.levels {
            let word = index / FAN_OUT;
            if word >= level.len() {
                level.resize(word + 1, 0);
            }
            level[word] |= 1 << (index % FAN_OUT);
            if level[word] != u64::MAX {
                return;
            }
            index = word;
        }
        // The root is full: it becomes the first child of a new root.
        self.levels.push(vec![1]);
    }

    /// Clears a bit that is set, and the "full" bits above it.
    #[inline]
    pub fn clear(&mut self, mut index: usize) {
        for level in &mut self.levels {
            let word = &mut level[index / FAN_OUT];
            let was_full = *word == u64::MAX;
            *word &= !(1 << (index % FAN_OUT));
            if !was_full {
                return;
            }
            index /= FAN_OUT;
        }
    }

    /// Adds levels until the root spans `index`, so that it may be set out of order.
    pub fn grow_to(&mut self, index: usize) {
        while index >> (FAN_OUT.ilog2() as usize * self.levels.len()) != 0 {
            self.levels.push(vec![0]);
        }
    }

    /// The levels, from the bits themselves up to the root.
    pub fn levels(&self) -> impl Iterator<Item = &[u64]> {
        self.levels.iter().map(Vec::as_slice)
    }
}

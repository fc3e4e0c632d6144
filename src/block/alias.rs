//! Keeps the names and states of blocks that the table lacks.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use super::foreign;
use super::id::{Block, MAX_ALIASES, RENAMED_FLAG};
use super::name::{BlockFilter, BlockNameError, ParsedName};
use super::registry::STATE_BITS;

const MAX_NAME_BYTES: usize = 1024;

/// The list only grows, so a `Block` never changes its meaning.
struct Aliases {
    names: Vec<Arc<str>>,
    blocks: BTreeMap<Arc<str>, Block>,
}

static ALIASES: RwLock<Aliases> = RwLock::new(Aliases { names: Vec::new(), blocks: BTreeMap::new() });

fn aliases() -> RwLockReadGuard<'static, Aliases> {
    ALIASES.read().unwrap_or_else(PoisonError::into_inner)
}

impl Block {
    /// Reads a name from a file. Unless the table would write it just so, it is kept letter for letter, and
    /// shown as the nearest block that we have.
    pub fn from_stored_name(name: &str) -> Result<Self, BlockNameError> {
        if name.len() > MAX_NAME_BYTES {
            return Err(BlockNameError::TooLong(MAX_NAME_BYTES));
        }
        if let Some(&block) = aliases().blocks.get(name) {
            return Ok(block);
        }
        if let Some(own) = BlockFilter::from_table(name).ok().filter(|own| own.block.to_string() == name) {
            return Ok(own.block);
        }
        let spelling = ParsedName::new(name);
        let appearance = foreign::appearance(&spelling);
        let flag = if appearance.kind().name == spelling.name { 0 } else { RENAMED_FLAG };

        let Aliases { names, blocks } = &mut *ALIASES.write().unwrap_or_else(PoisonError::into_inner);
        if !blocks.contains_key(name) {
            if names.len() == MAX_ALIASES {
                return Err(BlockNameError::TooManyAliases);
            }
            names.push(name.into());
            blocks.insert(name.into(), Self(flag | (names.len() as u32) << STATE_BITS | appearance.0));
        }
        Ok(blocks[name])
    }

    /// An alias that has been met: this very one or, for a bare name, one in any state.
    pub(super) fn known_alias(text: &str) -> Option<Self> {
        let is_it = |name: &str| name == text || name.split('[').next() == Some(text);
        aliases().blocks.iter().find(|(name, _)| is_it(name)).map(|(_, &block)| block)
    }

    pub(super) fn alias_name(self) -> Option<Arc<str>> {
        self.alias().map(|alias| Arc::clone(&aliases().names[alias.get() as usize - 1]))
    }

    /// The block with its state changed as text, which works for properties that the table lacks too.
    pub(super) fn with_state_text(self, change: impl FnOnce(&mut BTreeMap<String, String>)) -> Self {
        let mut spelling = ParsedName::new(&self.to_string());
        let before = spelling.state.clone();
        change(&mut spelling.state);
        if spelling.state == before {
            self
        } else {
            Self::from_stored_name(&spelling.to_string()).unwrap_or(self)
        }
    }

    /// Whether nothing in the table resembles it.
    pub fn is_placeholder(self) -> bool {
        self.kind().name == foreign::PLACEHOLDER
    }
}

//! The result of reading a file: the build, and a summary of what was approximated or left out.

use std::fmt::Write;

use glam::IVec3;

use crate::edit::build::Build;

pub struct Imported {
    /// Its bounds fit its cells tightly.
    pub build: Build,
    pub format: &'static str,
    /// What the file held that a world cannot, such as entities, and how many of each.
    pub left_out: Vec<(&'static str, usize)>,
}

impl Imported {
    /// Each foreign name that is shown as something else: the name, what it is shown as, and its cells.
    /// The commonest come first.
    pub fn approximations(&self) -> Vec<(String, String, u64)> {
        let mut by_name = std::collections::BTreeMap::new();
        for (block, cells) in self.build.census().into_iter().filter(|(block, _)| block.is_renamed()) {
            let shown_as = if block.is_placeholder() { "a placeholder" } else { &block.kind().name };
            *by_name
                .entry((
                    block.to_string().split('[').next().unwrap_or_default().to_owned(),
                    shown_as.to_owned(),
                ))
                .or_insert(0) += cells;
        }
        let mut list: Vec<_> =
            by_name.into_iter().map(|((name, shown_as), cells)| (name, shown_as, cells)).collect();
        list.sort_by_key(|&(_, _, cells)| std::cmp::Reverse(cells));
        list
    }

    pub fn summary(&self) -> String {
        const LISTED: usize = 6;
        let (size, approximations) = (self.size(), self.approximations());
        let mut text =
            format!("{}: {} cells in {} x {} x {}", self.format, self.build.len(), size.x, size.y, size.z);
        if !approximations.is_empty() {
            let listed: Vec<_> = approximations
                .iter()
                .take(LISTED)
                .map(|(name, shown_as, cells)| format!("{name} as {shown_as} ({cells})"))
                .collect();
            let more = approximations
                .len()
                .checked_sub(LISTED + 1)
                .map(|more| format!(", and {} more kinds", more + 1));
            _ = write!(text, "\napproximated: {}{}", listed.join(", "), more.unwrap_or_default());
        }
        let left_out: Vec<_> = self
            .left_out
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(what, count)| format!("{what} ({count})"))
            .collect();
        if !left_out.is_empty() {
            _ = write!(text, "\nleft out: {}", left_out.join(", "));
        }
        text
    }

    pub fn size(&self) -> IVec3 {
        if self.build.is_empty() { IVec3::ZERO } else { self.build.size() }
    }
}

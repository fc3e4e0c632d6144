//! Which tiles make up the view, as a quadtree. Level 0 is a column at full detail; each level up is twice
//! as wide, with cells twice as wide, and is used from twice as far.

use rustc_hash::FxHashSet;

use crate::geometry::position::{CellBox, CellPos, Tile};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LodTree {
    pub eye: CellPos,
    /// Tiles further away than this are not needed.
    pub reach: f32,
    /// All that is nearer than this is at full detail.
    pub detail: f32,
}

impl LodTree {
    /// The tiles that cover the view once each, the most urgent first.
    pub fn wanted(self) -> Vec<Tile> {
        let (mut open, mut wanted) = (self.roots(), Vec::new());
        while let Some(tile) = open.pop() {
            match self.is_split(tile) {
                _ if !self.holds(tile) => {}
                true => open.extend(tile.children()),
                false => wanted.push(tile),
            }
        }
        wanted.sort_by_cached_key(|tile| (tile.distance_to(self.eye) as u32, *tile));
        wanted
    }

    /// The tiles to draw, of those that are ready. Where a wanted tile is not, its parent or its children
    /// stand in for it, so that moving opens no hole.
    pub fn cover(self, is_ready: impl Fn(Tile) -> bool) -> FxHashSet<Tile> {
        let mut drawn = Vec::new();
        self.roots().into_iter().for_each(|root| _ = self.cover_tile(root, &is_ready, 1, &mut drawn));
        drawn.into_iter().collect()
    }

    /// Returns whether all of the tile is covered. `spare_levels` is how far below a wanted tile to look.
    fn cover_tile(
        self,
        tile: Tile,
        is_ready: &impl Fn(Tile) -> bool,
        spare_levels: u8,
        drawn: &mut Vec<Tile>,
    ) -> bool {
        if !self.holds(tile) {
            return true;
        }
        let (is_split, before) = (self.is_split(tile), drawn.len());
        let spare_levels = spare_levels
            .checked_sub((!is_split).into())
            .filter(|_| tile.level > 0 && (is_split || !is_ready(tile)));
        let children = spare_levels
            .map(|spare| tile.children().map(|child| self.cover_tile(child, is_ready, spare, drawn)));
        if children == Some([true; 4]) || !is_ready(tile) {
            return children == Some([true; 4]);
        }
        drawn.truncate(before);
        drawn.push(tile);
        true
    }

    fn roots(self) -> Vec<Tile> {
        let reach = CellBox::around(self.eye, self.reach as i32 + 1);
        let (min, max) = (
            Tile::holding(reach.min.column(), Tile::COARSEST),
            Tile::holding(reach.max.column(), Tile::COARSEST),
        );
        let steps = (0..=max.column.x - min.column.x)
            .flat_map(|x| (0..=max.column.z - min.column.z).map(move |z| (x, z)));
        steps.map(|(x, z)| Tile { column: min.column.offset(x, z), ..min }).collect()
    }

    pub fn holds(self, tile: Tile) -> bool {
        tile.distance_to(self.eye) <= self.reach
    }

    fn is_split(self, tile: Tile) -> bool {
        tile.level > 0 && tile.distance_to(self.eye) <= self.detail * (1 << (tile.level - 1)) as f32
    }
}

//! The key under which a section's mesh is stored.

use serde::{Deserialize, Serialize};

use crate::geometry::position::{CellPos, SECTION_EDGE, SectionPos, Tile};

/// What a mesh shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MeshKind {
    /// The world at a level of detail. Level 0 is the world itself.
    Terrain(u8),
    /// The preview of a paste.
    Ghost,
}

/// Identifies the mesh of one section. At a coarser level of detail, `section` counts in that level's
/// sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct MeshKey {
    pub kind: MeshKind,
    pub section: SectionPos,
}

impl MeshKey {
    pub const fn near(section: SectionPos) -> Self {
        Self { kind: MeshKind::Terrain(0), section }
    }

    pub fn tile(self) -> Option<Tile> {
        if let MeshKind::Terrain(level) = self.kind {
            Some(Tile { level, column: self.section.column() })
        } else {
            None
        }
    }

    /// The size of its cells.
    pub fn scale(self) -> glam::IVec3 {
        self.tile().map_or(glam::IVec3::ONE, Tile::scale)
    }

    /// Its lowest corner. That of a paste preview is relative to the preview's position.
    pub fn origin(self) -> CellPos {
        CellPos(self.section.0.wrapping_mul(self.scale() * SECTION_EDGE))
    }
}

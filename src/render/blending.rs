//! Sorts translucent quads back to front. The slots do not move; only a list of indices is sorted.
//!
//! On a grid, the order is exact if layers are taken by y, their rows by z and their cells by x, each from
//! the furthest to the eye's own. The mesher merges translucent quads only within those groups.

use std::cmp::Reverse;

use glam::IVec3;
use rustc_hash::FxHashMap;
use wgpu::util::DrawIndexedIndirectArgs;

use super::indices::QUAD_INDICES;
use crate::block::Pass;
use crate::geometry::facing::Axis;
use crate::geometry::position::{CellPos, SECTION_EDGE};
use crate::memory::Slot;
use crate::mesh::MeshKey;
use crate::mesh::quad::Quad;
use crate::mesh::section_mesh::{SectionMesh, SlotStore};

#[derive(Default)]
pub struct BlendOrder {
    /// Six to a quad, for the whole frame.
    pub indices: Vec<u32>,
    /// Each section's cached order, with the mesh's revision and the eye's cell for which it is valid.
    sorted: FxHashMap<MeshKey, ((u64, IVec3), Vec<Slot>)>,
}

impl BlendOrder {
    pub fn build(
        &mut self,
        mut sections: Vec<(MeshKey, &SectionMesh, u32)>,
        store: &SlotStore,
        eye: CellPos,
        draws: &mut Vec<DrawIndexedIndirectArgs>,
    ) {
        sections.sort_by_key(|(owner, ..)| {
            let away = (owner.origin().section().0 - eye.section().0).abs();
            Reverse((owner.kind, away.y, away.z, away.x))
        });
        self.indices.clear();
        let mut old = std::mem::take(&mut self.sorted);
        for (section, mesh, first_instance) in sections {
            // Once the eye is outside the section along an axis, its distance does not change the order.
            let key = (
                mesh.revision,
                (eye - section.origin())
                    .div_euclid(section.scale())
                    .clamp(IVec3::NEG_ONE, IVec3::splat(SECTION_EDGE)),
            );
            let slots = old
                .remove(&section)
                .filter(|(good_for, _)| *good_for == key)
                .map_or_else(|| sort(mesh, store, key.1), |(_, slots)| slots);
            let (first_index, index_count) = (self.indices.len() as u32, slots.len() as u32 * 6);
            self.indices
                .extend(slots.iter().flat_map(|slot| QUAD_INDICES.map(|corner| slot.index() * 4 + corner)));
            draws.push(DrawIndexedIndirectArgs {
                index_count,
                instance_count: 1,
                first_index,
                base_vertex: 0,
                first_instance,
            });
            self.sorted.insert(section, (key, slots));
        }
    }
}

fn sort(mesh: &SectionMesh, store: &SlotStore, eye: IVec3) -> Vec<Slot> {
    let pages = mesh.pages().iter().filter(|owned| owned.pass == Pass::Translucent);
    let mut slots: Vec<Slot> = pages.flat_map(|owned| store.space.slots_in(owned.page)).collect();
    slots.sort_by_cached_key(|slot| Reverse(depth(store.cpu_buffer.records()[slot.index() as usize], eye)));
    slots
}

/// The sort key: larger is further. Along its own axis a quad is on the far or the near side of its layer,
/// and so comes before or after everything inside that layer.
fn depth(quad: Quad, eye: IVec3) -> [i32; 3] {
    let away = quad.cell() - eye;
    let mut depth = away.abs() * 3 + 1;
    if let Some(facing) = quad.group().facing() {
        depth[facing.axis().index()] += if away.dot(facing.normal()) < 0 { -1 } else { 1 };
    }
    [Axis::Y, Axis::Z, Axis::X].map(|axis| depth[axis.index()])
}

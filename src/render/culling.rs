//! Chooses the pages to draw, and turns them into draws.

use glam::{IVec3, Vec3, Vec4};
use wgpu::util::DrawIndexedIndirectArgs;

use super::blending::BlendOrder;
use crate::game::scene::Scene;
use crate::geometry::aabb::Aabb;
use crate::geometry::camera::Frustum;
use crate::geometry::position::SECTION_EDGE;
use crate::memory::Page;
use crate::mesh::section_mesh::{OwnedPage, SectionMesh};
use crate::mesh::{Layer, Owner};
use crate::world::block::Pass;

/// The most quads in one draw: what 16-bit indices can number.
pub const MAX_DRAW_QUADS: u32 = 1 << 14;
/// Two triangles, by corner.
pub const QUAD_INDICES: [u32; 6] = [0, 1, 2, 0, 2, 3];
/// Drawing through this many free slots is cheaper than starting another draw.
const BRIDGE: u32 = 12;

/// The draws that share a pipeline, in the order in which they are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Batch {
    Opaque,
    Cutout,
    /// Cut out and two-sided: plants and ladders.
    Sprites,
    Translucent,
    /// The preview of a paste.
    Ghost,
}

impl Batch {
    pub const ALL: [Self; 5] = [Self::Opaque, Self::Cutout, Self::Sprites, Self::Translucent, Self::Ghost];

    pub fn of(owner: Owner, page: &OwnedPage) -> Self {
        match (page.pass, page.group.facing()) {
            _ if owner.layer == Layer::Ghost => Self::Ghost,
            (Pass::Opaque, _) => Self::Opaque,
            (Pass::Cutout, Some(_)) => Self::Cutout,
            (Pass::Cutout, None) => Self::Sprites,
            (Pass::Translucent, _) => Self::Translucent,
        }
    }

    pub const fn label(self) -> &'static str {
        ["opaque", "cut-out", "sprites", "translucent", "ghost"][self as usize]
    }
}

#[derive(Default)]
pub struct DrawList {
    /// For each section in view: its lowest corner from the eye's cell, and the size of its cells. A draw's
    /// first instance picks one.
    pub sections: Vec<Vec4>,
    pub draws: [Vec<DrawIndexedIndirectArgs>; Batch::ALL.len()],
    pub blend_order: BlendOrder,
    pub pages_drawn: usize,
    pub pages_culled: usize,
}

impl DrawList {
    pub fn build(&mut self, scene: &Scene, culls: bool) {
        let (meshes, eye) = (&*scene.meshes, scene.camera.eye);
        let tester = culls.then_some(scene.inspection.frozen.unwrap_or(scene.camera));
        let sight = tester.map(|camera| Sight {
            eye: camera.eye.relative_to(eye.cell),
            frustum: camera.frustum(),
            view_distance: scene.view_distance,
        });
        let placed = meshes.sections().map(|(owner, mesh)| Placed::new(owner, mesh, scene));
        let placed = placed.filter(|placed| {
            sight.is_none_or(|sight| {
                sight.may_see(placed.bounds([IVec3::ZERO, IVec3::splat(SECTION_EDGE - 1)]))
            })
        });
        let mut in_view: Vec<Placed> = placed
            .filter(|placed| placed.owner.tile().is_none_or(|tile| scene.drawn.contains(&tile)))
            .collect();
        // Near to far, so that the depth test spares the most fragments.
        in_view.sort_by_cached_key(|placed| {
            ((placed.origin + placed.scale * 16.0).length_squared() as u64, placed.owner)
        });

        self.sections.clear();
        self.draws.iter_mut().for_each(Vec::clear);
        self.pages_drawn = 0;
        let mut blended = Vec::new();
        for placed in in_view {
            let (Placed { owner, mesh, .. }, instance) = (placed, self.sections.len() as u32);
            self.sections.push(placed.origin.extend(placed.scale.x));
            for page in mesh.pages().iter().filter(|page| {
                sight.is_none_or(|sight| sight.may_see_page(page, placed.bounds(page.bounds())))
            }) {
                self.pages_drawn += 1;
                match Batch::of(owner, page) {
                    Batch::Translucent if blended.last().is_some_and(|&(last, _, _)| last == owner) => {}
                    Batch::Translucent => blended.push((owner, mesh, instance)),
                    batch => add_page(
                        &mut self.draws[batch as usize],
                        page.page,
                        meshes.store.space.page_bits(page.page),
                        instance,
                    ),
                }
            }
        }
        self.pages_culled = meshes.pages() - self.pages_drawn;
        self.blend_order.build(
            blended,
            &meshes.store,
            eye.cell,
            &mut self.draws[Batch::Translucent as usize],
        );
    }
}

/// A section where it is drawn, relative to the eye's cell.
#[derive(Clone, Copy)]
struct Placed<'a> {
    owner: Owner,
    mesh: &'a SectionMesh,
    origin: Vec3,
    scale: Vec3,
}

impl<'a> Placed<'a> {
    fn new(owner: Owner, mesh: &'a SectionMesh, scene: &Scene) -> Self {
        let origin = owner.origin().0 + if owner.layer == Layer::Ghost { scene.ghost.0 } else { IVec3::ZERO };
        Self {
            owner,
            mesh,
            origin: origin.saturating_sub(scene.camera.eye.cell.0).as_vec3(),
            scale: owner.scale().as_vec3(),
        }
    }

    fn bounds(&self, [min, max]: [IVec3; 2]) -> Aabb {
        Aabb { min: min.as_vec3() * self.scale, max: (max + 1).as_vec3() * self.scale }.shifted(self.origin)
    }
}

#[derive(Clone, Copy)]
struct Sight {
    /// Relative to the cell of the eye that is drawn from, as the boxes are.
    eye: Vec3,
    frustum: Frustum,
    view_distance: f32,
}

impl Sight {
    fn may_see(&self, bounds: Aabb) -> bool {
        let bounds = bounds.shifted(-self.eye);
        Vec3::ZERO.clamp(bounds.min, bounds.max).with_y(0.0).length() <= self.view_distance
            && self.frustum.may_see(bounds)
    }

    fn may_see_page(&self, page: &OwnedPage, bounds: Aabb) -> bool {
        // Every face of the page looks away if the eye is behind the hindmost. Water shows its back too.
        let facing = page.group.facing().filter(|_| page.pass != Pass::Translucent);
        let looks_away = facing.is_some_and(|facing| {
            (bounds.face_depth(facing.opposite()) > self.eye[facing.axis().index()]) == facing.is_positive()
        });
        !looks_away && self.may_see(bounds)
    }
}

/// Draws from a page's first used slot to its last, as part of the draw before if that ends close by.
fn add_page(draws: &mut Vec<DrawIndexedIndirectArgs>, page: Page, used: u64, instance: u32) {
    let (first, end) = (
        page.first_slot().index() + used.trailing_zeros(),
        page.first_slot().index() + Page::SLOTS - used.leading_zeros(),
    );
    if let Some(last) = draws.last_mut().filter(|last| last.first_instance == instance) {
        let (last_first, last_end) =
            (last.base_vertex as u32 / 4, last.base_vertex as u32 / 4 + last.index_count / 6);
        if (last_end..=last_end + BRIDGE).contains(&first) && end - last_first <= MAX_DRAW_QUADS {
            last.index_count = (end - last_first) * 6;
            return;
        }
    }
    let (index_count, base_vertex) = ((end - first) * 6, first as i32 * 4);
    draws.push(DrawIndexedIndirectArgs {
        index_count,
        instance_count: 1,
        first_index: 0,
        base_vertex,
        first_instance: instance,
    });
}

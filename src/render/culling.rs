//! Chooses the pages to draw, and turns them into draws.

use glam::{Vec3, Vec4};
use wgpu::util::DrawIndexedIndirectArgs;

use super::blending::BlendOrder;
use crate::geometry::aabb::Aabb;
use crate::geometry::camera::{Camera, Frustum};
use crate::geometry::position::SECTION_EDGE;
use crate::memory::Page;
use crate::mesh::Meshes;
use crate::mesh::section_mesh::OwnedPage;
use crate::world::block::Pass;

/// The most quads in one draw: what 16-bit indices can number.
pub const MAX_DRAW_QUADS: u32 = 1 << 14;
/// Two triangles, by corner.
pub const QUAD_INDICES: [u32; 6] = [0, 1, 2, 0, 2, 3];
/// Drawing through this many free slots is cheaper than starting another draw.
const BRIDGE: u32 = 12;

/// The draws that share a pipeline, in the order in which they are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Batch {
    Opaque,
    Cutout,
    /// Cut out and two-sided: plants and ladders.
    Sprites,
    Translucent,
}

impl Batch {
    pub const ALL: [Self; 4] = [Self::Opaque, Self::Cutout, Self::Sprites, Self::Translucent];

    pub fn of(page: &OwnedPage) -> Self {
        match (page.pass, page.group.facing()) {
            (Pass::Opaque, _) => Self::Opaque,
            (Pass::Cutout, Some(_)) => Self::Cutout,
            (Pass::Cutout, None) => Self::Sprites,
            (Pass::Translucent, _) => Self::Translucent,
        }
    }

    pub const fn label(self) -> &'static str {
        ["opaque", "cut-out", "sprites", "translucent"][self as usize]
    }
}

/// What pages are tested against.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Culling {
    #[default]
    On,
    /// Everything is drawn. The picture must be the same.
    Off,
    /// As from a camera that has stopped, so that one can fly out and see what it culled.
    Frozen(Camera),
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
    pub fn build(&mut self, meshes: &Meshes, camera: &Camera, view_distance: f32, culling: Culling) {
        let tester = match culling {
            Culling::On => Some(*camera),
            Culling::Off => None,
            Culling::Frozen(camera) => Some(camera),
        };
        let sight = tester.map(|camera| (camera.eye, Sight { frustum: camera.frustum(), view_distance }));
        let whole = Aabb { min: Vec3::ZERO, max: Vec3::splat(SECTION_EDGE as f32) };
        let mut in_view: Vec<_> = meshes.sections().collect();
        in_view.retain(|(section, _)| {
            sight.is_none_or(|(eye, sight)| sight.may_see(whole.shifted(-eye.relative_to(section.origin()))))
        });
        // Near to far, so that the depth test spares the most fragments.
        let eye_section = camera.eye.cell.section();
        in_view.sort_unstable_by_key(|&(section, _)| {
            ((section.0 - eye_section.0).as_i64vec3().length_squared(), section)
        });

        self.sections.clear();
        self.draws.iter_mut().for_each(Vec::clear);
        self.pages_drawn = 0;
        let mut blended = Vec::new();
        for (section, mesh) in in_view {
            let instance = self.sections.len() as u32;
            self.sections.push((section.origin() - camera.eye.cell).as_vec3().extend(1.0));
            for page in mesh.pages() {
                if sight
                    .is_some_and(|(eye, sight)| !sight.may_see_page(page, -eye.relative_to(section.origin())))
                {
                    continue;
                }
                self.pages_drawn += 1;
                match Batch::of(page) {
                    Batch::Translucent if blended.last().is_some_and(|&(last, _, _)| last == section) => {}
                    Batch::Translucent => blended.push((section, mesh, instance)),
                    batch => add_page(
                        &mut self.draws[batch as usize],
                        page.page,
                        meshes.store.space.page_bits(page.page),
                        instance,
                    ),
                }
            }
        }
        self.pages_culled =
            meshes.sections().map(|(_, mesh)| mesh.pages().len()).sum::<usize>() - self.pages_drawn;
        self.blend_order.build(
            blended,
            &meshes.store,
            camera.eye.cell,
            &mut self.draws[Batch::Translucent as usize],
        );
    }
}

#[derive(Clone, Copy)]
struct Sight {
    frustum: Frustum,
    view_distance: f32,
}

impl Sight {
    /// The box is relative to the eye.
    fn may_see(&self, bounds: Aabb) -> bool {
        Vec3::ZERO.clamp(bounds.min, bounds.max).with_y(0.0).length() <= self.view_distance
            && self.frustum.may_see(bounds)
    }

    fn may_see_page(&self, page: &OwnedPage, section: Vec3) -> bool {
        let [min, max] = page.bounds();
        let bounds = Aabb { min: min.as_vec3(), max: max.as_vec3() + 1.0 }.shifted(section);
        // Every face of the page looks away if the eye is behind the hindmost. Water shows its back too.
        let facing = page.group.facing().filter(|_| page.pass != Pass::Translucent);
        let looks_away =
            facing.is_some_and(|facing| (bounds.face_depth(facing.opposite()) > 0.0) == facing.is_positive());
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

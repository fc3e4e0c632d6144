//! Block models: the quads that draw a block, and its AABBs for picking and collision.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::geometry::aabb::Aabb;
use crate::geometry::facing::{Axis, Facing};

/// Which of a block's four textures covers a quad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextureRole {
    Side,
    Top,
    Bottom,
    Front,
}

/// Quads that can be back-face culled together. There is a group for each of the six facings, and a seventh
/// for all slanted and two-sided quads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceGroup(u8);

impl FaceGroup {
    pub const COUNT: usize = 7;
    pub const SLANTED: Self = Self(6);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    #[inline]
    pub fn facing(self) -> Option<Facing> {
        Facing::ALL.get(self.index()).copied()
    }

    /// The axis along which the group is cut into slices.
    #[inline]
    pub fn axis(self) -> Axis {
        self.facing().map_or(Axis::Y, Facing::axis)
    }
}

impl From<Facing> for FaceGroup {
    #[inline]
    fn from(facing: Facing) -> Self {
        Self(facing as u8)
    }
}

/// An index into the table of templates. Template 0 has no area, so a zeroed slot draws nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TemplateId(pub u16);

/// One corner of a template, as `shaders/terrain.wgsl` reads it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
pub struct TemplateCorner {
    position: [u8; 3],
    /// Bit 0: this corner is at the high end of `u`. Bit 1: of `v`. A merged quad moves those ends.
    ends: u8,
    uv: [u8; 2],
    /// How texture coordinates continue from cell to cell. Bit 0: s follows `v` and t follows `u`. Bit 1: s
    /// runs backwards. Bit 2: t runs backwards.
    tiling: u8,
    group: u8,
}

impl TemplateCorner {
    /// Positions and texture coordinates count in 128ths of a cell, which is eighths of a texel.
    pub const STEPS: f32 = 128.0;

    /// Within the cell, from 0 to 1.
    pub fn position(self) -> Vec3 {
        Vec3::from_array(self.position.map(f32::from)) / Self::STEPS
    }

    pub fn ends(self) -> u8 {
        self.ends
    }

    /// The offset of texture coordinates, in whole cells, for the cell at some (u, v).
    pub fn tile(self, cell: Vec2) -> Vec2 {
        let sign = |bit: u8| if self.tiling & bit == 0 { 1.0 } else { -1.0 };
        Vec2::new(sign(2), sign(4)) * if self.tiling & 1 == 0 { cell } else { Vec2::new(cell.y, cell.x) }
    }

    /// Within the cell's tile of the texture, from 0 to 1.
    pub fn uv(self) -> Vec2 {
        Vec2::from_array(self.uv.map(f32::from)) / Self::STEPS
    }
}

/// The geometry of one quad within its cell: four corners, anticlockwise from the front.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
pub struct Template(pub [TemplateCorner; 4]);

impl Template {
    pub fn group(&self) -> FaceGroup {
        FaceGroup(self.0[0].group)
    }
}

/// Every distinct template, each stored once.
pub(super) struct Templates {
    pub list: Vec<Template>,
    ids: FxHashMap<Template, TemplateId>,
}

impl Templates {
    pub fn new() -> Self {
        Self { list: vec![Template::default()], ids: FxHashMap::default() }
    }

    fn intern(&mut self, template: Template) -> TemplateId {
        *self.ids.entry(template).or_insert_with(|| {
            self.list.push(template);
            TemplateId(self.list.len() as u16 - 1)
        })
    }
}

/// One quad of a model.
#[derive(Clone, Copy, Debug)]
pub struct ModelQuad {
    pub template: TemplateId,
    pub role: TextureRole,
    /// The quad lies on the cell's boundary, where the neighbour can hide it.
    pub on_border: bool,
    /// The quad spans its cell along both axes, so it can merge with equal neighbours.
    pub is_full_face: bool,
    /// Its lowest and highest (u, v) within the cell.
    pub extent: [Vec2; 2],
}

/// The geometry of one state of one shape.
#[derive(Debug, Default)]
pub struct Model {
    quads: [Vec<ModelQuad>; FaceGroup::COUNT],
    /// The boxes that picking tests against.
    pub outline: Vec<Aabb>,
    /// The boxes that the player and loose cubes collide with. Those of fences and walls reach above their
    /// cell.
    pub collision: Vec<Aabb>,
    /// A bit for each side of the cell that the model covers completely.
    pub covers: u8,
}

impl Model {
    #[inline]
    pub fn quads(&self, group: FaceGroup) -> &[ModelQuad] {
        &self.quads[group.index()]
    }

    /// Whether the model covers a rectangle on one side of its cell.
    pub fn covers_part(&self, side: Facing, [low, high]: [Vec2; 2]) -> bool {
        let within = |quad: &ModelQuad| {
            quad.on_border && quad.extent[0].cmple(low).all() && quad.extent[1].cmpge(high).all()
        };
        self.covers & side.bit() != 0 || self.quads(side.into()).iter().any(within)
    }

    /// Sorts a draft's quads into face groups, converts texels to cells, and interns the templates.
    pub(super) fn build(draft: &DraftModel, templates: &mut Templates) -> Self {
        let in_cells =
            |boxes: &[Aabb]| boxes.iter().map(|b| Aabb { min: b.min / 16.0, max: b.max / 16.0 }).collect();
        let mut model = Self {
            outline: in_cells(&draft.outline),
            collision: in_cells(&draft.collision),
            ..Self::default()
        };
        for quad in &draft.quads {
            let (group, quad) = quad.classify(templates);
            model.quads[group.index()].push(quad);
        }
        for facing in Facing::ALL {
            let on_border = model.quads(facing.into()).iter().filter(|quad| quad.on_border);
            let area: f32 = on_border.map(|quad| (quad.extent[1] - quad.extent[0]).element_product()).sum();
            model.covers |= if area >= 1.0 { facing.bit() } else { 0 };
        }
        model
    }
}

/// A quad of a [`DraftModel`], in texels: a cell is 16 across.
#[derive(Clone, Copy)]
pub(super) struct DraftQuad {
    pub corners: [Vec3; 4],
    pub uv: [Vec2; 4],
    pub role: TextureRole,
    pub two_sided: bool,
}

impl DraftQuad {
    /// One face of a box, textured as if cut from a whole cube, so that neighbouring shapes line up.
    pub fn face(cuboid: Aabb, facing: Facing) -> Self {
        let corners = Aabb::face_corners(facing).map(|index| cuboid.corner(index));
        let uv = corners.map(|p| match facing {
            Facing::West => Vec2::new(p.z, 16.0 - p.y),
            Facing::East => Vec2::new(16.0 - p.z, 16.0 - p.y),
            Facing::Down | Facing::Up => Vec2::new(p.x, p.z),
            Facing::North => Vec2::new(16.0 - p.x, 16.0 - p.y),
            Facing::South => Vec2::new(p.x, 16.0 - p.y),
        });
        let role = match facing {
            Facing::Up => TextureRole::Top,
            Facing::Down => TextureRole::Bottom,
            _ => TextureRole::Side,
        };
        Self { corners, uv, role, two_sided: false }
    }

    pub fn facing(&self) -> Option<Facing> {
        let normal = (self.corners[1] - self.corners[0]).cross(self.corners[2] - self.corners[0]).normalize();
        Facing::ALL.into_iter().find(|facing| facing.normal().as_vec3().abs_diff_eq(normal, 1e-4))
    }

    fn classify(&self, templates: &mut Templates) -> (FaceGroup, ModelQuad) {
        let facing = self.facing().filter(|_| !self.two_sided);
        let group = facing.map_or(FaceGroup::SLANTED, FaceGroup::from);
        let (u, v) = group.axis().across();
        let flat = self.corners.map(|p| Vec2::new(p[u.index()], p[v.index()]) / 16.0);
        let extent = [flat[0].min(flat[2]), flat[0].max(flat[2])];
        let ends = flat.map(|p| if facing.is_some() { p.cmpgt(extent[0]).bitmask() as u8 } else { 0 });
        let uv_at = |end| ends.iter().position(|&e| e == end).map_or(Vec2::ZERO, |corner| self.uv[corner]);
        let (along_u, along_v) = (uv_at(1) - uv_at(0), uv_at(2) - uv_at(0));
        let backwards = (along_u + along_v).cmplt(Vec2::ZERO).bitmask() as u8;
        let tiling = u8::from(along_u.x == 0.0 && along_u.y != 0.0) | backwards << 1;

        let steps = |texels: f32| (texels / 16.0 * TemplateCorner::STEPS).round() as u8;
        // Corner (0, 0) comes first, so the shader knows which diagonal a quad is split along.
        let first = ends.iter().position(|&end| end == 0).unwrap_or(0);
        let template = Template([0, 1, 2, 3].map(|i| (first + i) % 4).map(|i| TemplateCorner {
            position: self.corners[i].to_array().map(steps),
            ends: ends[i],
            uv: self.uv[i].to_array().map(steps),
            tiling,
            group: group.0,
        }));
        let depth = self.corners[0][group.axis().index()] / 16.0;
        let on_border = facing.is_some_and(|facing| depth == Aabb::UNIT.face_depth(facing));
        let is_full_face = facing.is_some() && extent == [Vec2::ZERO, Vec2::ONE];
        (
            group,
            ModelQuad {
                template: templates.intern(template),
                role: self.role,
                on_border,
                is_full_face,
                extent,
            },
        )
    }
}

/// A model under construction, in texels.
#[derive(Default)]
pub(super) struct DraftModel {
    pub quads: Vec<DraftQuad>,
    pub outline: Vec<Aabb>,
    pub collision: Vec<Aabb>,
}

impl DraftModel {
    /// Boxes that do not overlap. A face that another box wholly covers is left out.
    pub fn solid(boxes: &[Aabb]) -> Self {
        let covered = |cuboid: Aabb, facing: Facing| {
            let nudge = facing.normal().as_vec3() / 2.0;
            let corners = Aabb::face_corners(facing).map(|index| cuboid.corner(index) + nudge);
            boxes
                .iter()
                .any(|other| corners.iter().all(|p| p.cmpge(other.min).all() && p.cmple(other.max).all()))
        };
        let faces = boxes.iter().flat_map(|&cuboid| Facing::ALL.map(|facing| (cuboid, facing)));
        let quads =
            faces.filter(|&(b, facing)| !covered(b, facing)).map(|(b, facing)| DraftQuad::face(b, facing));
        Self { quads: quads.collect(), outline: boxes.to_vec(), collision: boxes.to_vec() }
    }

    /// Transforms every point. The textures move with the quads.
    pub fn mapped(mut self, map: impl Fn(Vec3) -> Vec3) -> Self {
        let [x, y, z] = Vec3::AXES.map(|axis| map(axis) - map(Vec3::ZERO));
        let mirrors = x.cross(y).dot(z) < 0.0;
        for quad in &mut self.quads {
            quad.corners = quad.corners.map(&map);
            if mirrors {
                quad.corners.reverse();
                quad.uv.reverse();
            }
        }
        for cuboid in self.outline.iter_mut().chain(&mut self.collision) {
            *cuboid = map_box(*cuboid, &map);
        }
        self
    }

    pub fn turned(self, quarter_turns: usize) -> Self {
        self.mapped(|point| turn(point, quarter_turns))
    }
}

/// Turns a point clockwise, seen from above, about the middle of the cell.
pub(super) fn turn(point: Vec3, quarter_turns: usize) -> Vec3 {
    (0..quarter_turns).fold(point, |p, _| Vec3::new(16.0 - p.z, p.y, p.x))
}

pub(super) fn map_box(cuboid: Aabb, map: impl Fn(Vec3) -> Vec3) -> Aabb {
    let (a, b) = (map(cuboid.min), map(cuboid.max));
    Aabb { min: a.min(b), max: a.max(b) }
}

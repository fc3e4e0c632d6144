//! The model of each shape. It is built facing north, in texels (16 to a cell), and then rotated.

use glam::{Vec2, Vec3};

use super::model::{DraftModel, DraftQuad, TextureRole, map_box, turn};
use super::property::Property;
use super::shape::{Shape, Variant};
use crate::geometry::aabb::Aabb;
use crate::geometry::facing::Facing;

const fn cuboid([x0, y0, z0]: [u8; 3], [x1, y1, z1]: [u8; 3]) -> Aabb {
    Aabb { min: Vec3::new(x0 as f32, y0 as f32, z0 as f32), max: Vec3::new(x1 as f32, y1 as f32, z1 as f32) }
}

const WHOLE: Aabb = cuboid([0, 0, 0], [16, 16, 16]);
/// The height of the collision boxes of fences, gates and walls, so that they cannot be jumped.
const BARRIER_HEIGHT: f32 = 24.0;

pub(super) fn draft(variant: Variant) -> DraftModel {
    match variant.shape {
        Shape::Air => DraftModel::default(),
        Shape::Cube => DraftModel::solid(&[WHOLE]),
        Shape::Water => DraftModel { quads: DraftModel::solid(&[WHOLE]).quads, ..DraftModel::default() },
        Shape::Pillar => along_axis(DraftModel::solid(&[WHOLE]), variant),
        Shape::Fronted => fronted(variant),
        Shape::Slab => slab(variant),
        Shape::Stairs => stairs(variant),
        Shape::Fence => fence(variant),
        Shape::Gate => gate(variant),
        Shape::Wall => wall(variant),
        Shape::Pane => pane(variant),
        Shape::Door => door(variant),
        Shape::Trapdoor => trapdoor(variant),
        Shape::Ladder => ladder(variant),
        Shape::Torch => torch(),
        Shape::WallTorch => wall_torch(variant),
        Shape::Lantern => lantern(variant),
        Shape::Carpet => DraftModel::solid(&[cuboid([0, 0, 0], [16, 1, 16])]),
        Shape::Plant => plant(),
        Shape::Aimed => aimed(variant),
        Shape::Decal => decal(variant),
        Shape::Plate => passable(&[cuboid([1, 0, 1], [15, 2, 15])]).turned(variant.quarter_turns()),
        Shape::Knob => knob(variant),
        Shape::Rod => along_axis(DraftModel::solid(&[cuboid([7, 0, 7], [9, 16, 9])]), variant),
        Shape::Sign => passable(&[cuboid([7, 0, 7], [9, 8, 9]), cuboid([0, 8, 7], [16, 16, 9])])
            .turned(variant.quarter_turns()),
        Shape::WallSign => passable(&[cuboid([0, 4, 14], [16, 12, 16])]).turned(variant.quarter_turns()),
        Shape::Funnel => DraftModel::solid(&[
            cuboid([0, 10, 0], [16, 16, 16]),
            cuboid([4, 4, 4], [12, 10, 12]),
            cuboid([6, 0, 6], [10, 4, 10]),
        ]),
        Shape::Pot => DraftModel::solid(&[cuboid([5, 0, 5], [11, 6, 11])]),
        Shape::Bed => DraftModel::solid(&[cuboid([0, 3, 0], [16, 9, 16]), cuboid([2, 0, 2], [14, 3, 14])]),
    }
}

fn turned(cuboid: Aabb, quarter_turns: usize) -> Aabb {
    map_box(cuboid, |point| turn(point, quarter_turns))
}

/// Boxes that can be picked but have no collision.
fn passable(boxes: &[Aabb]) -> DraftModel {
    DraftModel { collision: Vec::new(), ..DraftModel::solid(boxes) }
}

fn aimed(variant: Variant) -> DraftModel {
    let pointing_up = DraftModel::solid(&[WHOLE]);
    match variant.get(Property::Facing) {
        Some("up") => pointing_up,
        Some("down") => pointing_up.mapped(|p| Vec3::new(p.x, 16.0 - p.y, 16.0 - p.z)),
        _ => pointing_up.mapped(|p| Vec3::new(p.x, p.z, 16.0 - p.y)).turned(variant.quarter_turns()),
    }
}

fn decal(variant: Variant) -> DraftModel {
    let tile = cuboid([0, 0, 0], [16, 1, 16]);
    let face = DraftQuad::face(Aabb { max: tile.max.with_y(0.5), ..tile }, Facing::Up);
    DraftModel { quads: vec![face], outline: vec![tile], collision: Vec::new() }
        .turned(variant.quarter_turns())
}

fn knob(variant: Variant) -> DraftModel {
    let knob = match variant.get(Property::Face) {
        Some("floor") => cuboid([5, 0, 6], [11, 2, 10]),
        Some("ceiling") => cuboid([5, 14, 6], [11, 16, 10]),
        _ => cuboid([5, 6, 14], [11, 10, 16]),
    };
    passable(&[turned(knob, variant.quarter_turns())])
}

fn along_axis(upright: DraftModel, variant: Variant) -> DraftModel {
    upright.mapped(|p| match variant.get(Property::Axis) {
        Some("x") => Vec3::new(p.y, 16.0 - p.x, p.z),
        Some("z") => Vec3::new(p.x, 16.0 - p.z, p.y),
        _ => p,
    })
}

fn fronted(variant: Variant) -> DraftModel {
    let mut draft = DraftModel::solid(&[WHOLE]);
    draft.quads[Facing::COMPASS[variant.quarter_turns()].index()].role = TextureRole::Front;
    draft
}

fn slab(variant: Variant) -> DraftModel {
    DraftModel::solid(&[match variant.get(Property::Type) {
        Some("bottom") => cuboid([0, 0, 0], [16, 8, 16]),
        Some("top") => cuboid([0, 8, 0], [16, 16, 16]),
        _ => WHOLE,
    }])
}

fn stairs(variant: Variant) -> DraftModel {
    let back = cuboid([0, 8, 0], [16, 16, 8]);
    let quarter = |turns| turned(cuboid([0, 8, 0], [8, 16, 8]), turns);
    let mut boxes = match variant.get(Property::Shape) {
        Some("outer_left") => vec![quarter(0)],
        Some("outer_right") => vec![quarter(1)],
        Some("inner_right") => vec![back, quarter(2)],
        Some("inner_left") => vec![back, quarter(3)],
        _ => vec![back],
    };
    boxes.push(cuboid([0, 0, 0], [16, 8, 16]));
    let upside_down = variant.has(Property::Half, "top");
    let place = |p: Vec3| turn(if upside_down { p.with_y(16.0 - p.y) } else { p }, variant.quarter_turns());
    DraftModel::solid(&boxes.into_iter().map(|b| map_box(b, place)).collect::<Vec<_>>())
}

/// Boxes that are modelled pointing north, rotated to each compass point whose property is `value`.
fn arms(variant: Variant, value: &'static str, northward: &[Aabb]) -> Vec<Aabb> {
    let joined = (0..4).filter(|&turns| variant.has(Property::towards(Facing::COMPASS[turns]), value));
    joined.flat_map(|turns| northward.iter().map(move |&arm| turned(arm, turns))).collect()
}

fn barrier(boxes: &[Aabb]) -> Vec<Aabb> {
    boxes.iter().map(|b| Aabb { min: b.min.with_y(0.0), max: b.max.with_y(BARRIER_HEIGHT) }).collect()
}

fn fence(variant: Variant) -> DraftModel {
    let post = vec![cuboid([6, 0, 6], [10, 16, 10])];
    let rails = arms(variant, "true", &[cuboid([7, 5, 0], [9, 8, 6]), cuboid([7, 11, 0], [9, 14, 6])]);
    let outline = [post.clone(), arms(variant, "true", &[cuboid([7, 5, 0], [9, 14, 6])])].concat();
    DraftModel { collision: barrier(&outline), outline, ..DraftModel::solid(&[post, rails].concat()) }
}

fn gate(variant: Variant) -> DraftModel {
    let open = variant.has(Property::Open, "true");
    let leaf = [cuboid([2, 5, 7], [6, 8, 9]), cuboid([2, 11, 7], [6, 14, 9]), cuboid([6, 5, 7], [8, 14, 9])];
    let swing = |p: Vec3| if open { Vec3::new(p.z - 7.0, p.y, 9.0 - p.x) } else { p };
    let west = leaf.map(|b| map_box(b, swing)).into_iter().chain([cuboid([0, 4, 7], [2, 16, 9])]);
    let both = west.flat_map(|b| [b, map_box(b, |p| p.with_x(16.0 - p.x))]);
    let boxes: Vec<Aabb> = both.map(|b| turned(b, variant.quarter_turns())).collect();
    let outline = vec![turned(cuboid([0, 4, 6], [16, 16, 10]), variant.quarter_turns())];
    DraftModel {
        collision: if open { Vec::new() } else { barrier(&outline) },
        outline,
        ..DraftModel::solid(&boxes)
    }
}

fn wall(variant: Variant) -> DraftModel {
    let is_tall = Facing::COMPASS.into_iter().any(|side| variant.has(Property::towards(side), "tall"));
    let (middle, reach) = if variant.has(Property::Up, "true") {
        (cuboid([4, 0, 4], [12, 16, 12]), 4)
    } else {
        (cuboid([5, 0, 5], [11, if is_tall { 16 } else { 14 }, 11]), 5)
    };
    let arm = |value, height| arms(variant, value, &[cuboid([5, 0, 0], [11, height, reach])]);
    let boxes = [vec![middle], arm("low", 14), arm("tall", 16)].concat();
    DraftModel { collision: barrier(&boxes), ..DraftModel::solid(&boxes) }
}

fn pane(variant: Variant) -> DraftModel {
    DraftModel::solid(
        &[vec![cuboid([7, 0, 7], [9, 16, 9])], arms(variant, "true", &[cuboid([7, 0, 0], [9, 16, 7])])]
            .concat(),
    )
}

/// A board along the south wall. Its thin edges show the border of the texture, which has no holes.
fn board() -> DraftModel {
    let mut draft = DraftModel::solid(&[cuboid([0, 0, 13], [16, 16, 16])]);
    for quad in &mut draft.quads {
        let facing = quad.facing();
        quad.role = TextureRole::Side;
        quad.uv = quad.corners.map(|p| match facing {
            Some(Facing::North | Facing::South) => Vec2::new(p.x, 16.0 - p.y),
            Some(Facing::Up | Facing::Down) => Vec2::new((p.z - 13.0) / 1.5, p.x),
            _ => Vec2::new((p.z - 13.0) / 1.5, 16.0 - p.y),
        });
    }
    draft
}

fn door(variant: Variant) -> DraftModel {
    let mut draft = board();
    if variant.has(Property::Half, "upper") {
        draft.quads.iter_mut().for_each(|quad| quad.role = TextureRole::Top);
    }
    if variant.has(Property::Open, "true") {
        draft = draft.mapped(|p| Vec3::new(p.z - 13.0, p.y, 16.0 - p.x));
    }
    if variant.has(Property::Hinge, "right") {
        draft = draft.mapped(|p| p.with_x(16.0 - p.x));
    }
    draft.turned(variant.quarter_turns())
}

fn trapdoor(variant: Variant) -> DraftModel {
    let lowest = if variant.has(Property::Half, "top") { 13.0 } else { 0.0 };
    let open = variant.has(Property::Open, "true");
    board()
        .mapped(|p| if open { p } else { Vec3::new(p.x, p.z - 13.0 + lowest, p.y) })
        .turned(variant.quarter_turns())
}

/// A two-sided quad. Its texture coordinates are inset by an eighth of a texel, so that the next tile does
/// not bleed in along an edge.
fn sprite(low: Vec3, high: Vec3) -> DraftQuad {
    let (near, far) = (0.125, 15.875);
    DraftQuad {
        corners: [low, high.with_y(low.y), high, low.with_y(high.y)],
        uv: [Vec2::new(near, far), Vec2::splat(far), Vec2::new(far, near), Vec2::splat(near)],
        role: TextureRole::Side,
        two_sided: true,
    }
}

fn ladder(variant: Variant) -> DraftModel {
    let boxes = vec![cuboid([0, 0, 14], [16, 16, 16])];
    let quads = vec![sprite(Vec3::new(0.0, 0.0, 15.0), Vec3::new(16.0, 16.0, 15.0))];
    DraftModel { quads, outline: boxes.clone(), collision: boxes }.turned(variant.quarter_turns())
}

fn plant() -> DraftModel {
    let diagonal = |z0, z1| sprite(Vec3::new(2.0, 0.0, z0), Vec3::new(14.0, 16.0, z1));
    let outline = vec![cuboid([3, 0, 3], [13, 12, 13])];
    DraftModel { quads: vec![diagonal(2.0, 14.0), diagonal(14.0, 2.0)], outline, collision: Vec::new() }
}

fn torch() -> DraftModel {
    let quads = DraftModel::solid(&[cuboid([7, 0, 7], [9, 10, 9])]).quads;
    DraftModel { quads, outline: vec![cuboid([6, 0, 6], [10, 11, 10])], collision: Vec::new() }
}

fn wall_torch(variant: Variant) -> DraftModel {
    let leaning = torch().mapped(|p| Vec3::new(p.x, p.y + 3.0, p.z + 7.0 - p.y * 0.375));
    DraftModel { outline: vec![cuboid([6, 3, 10], [10, 14, 16])], ..leaning }.turned(variant.quarter_turns())
}

fn lantern(variant: Variant) -> DraftModel {
    let hanging = variant.has(Property::Hanging, "true");
    let (body, cap) = (cuboid([5, 0, 5], [11, 7, 11]), cuboid([6, 7, 6], [10, 9, 10]));
    let hook = cuboid([7, 9, 7], [9, if hanging { 14 } else { 10 }, 9]);
    let boxes = vec![body.union(cap)];
    let draft =
        DraftModel { outline: boxes.clone(), collision: boxes, ..DraftModel::solid(&[body, cap, hook]) };
    draft.mapped(|p| p + Vec3::Y * if hanging { 2.0 } else { 0.0 })
}

//! How fences, walls, panes and stairs take their shape from their neighbours.

use crate::block::{Block, Property, Shape};
use crate::geometry::facing::Facing;
use crate::geometry::position::CellPos;

/// Whether [`joined`] can change a block of this shape.
pub fn joins(shape: Shape) -> bool {
    matches!(shape, Shape::Fence | Shape::Wall | Shape::Pane | Shape::Stairs)
}

/// The block with its joins set to suit its neighbours. It reads no joins of theirs, so one pass over the
/// changed cells and their neighbours settles everything.
pub fn joined(block: Block, cell: CellPos, block_at: impl Fn(CellPos) -> Block) -> Block {
    let beside = |side| block_at(cell.step(side));
    let connects = |side| connects(block.shape(), side, beside(side));
    match block.shape() {
        Shape::Stairs => block.with(Property::Shape, stair_shape(block, beside)),
        Shape::Fence | Shape::Pane => Facing::COMPASS
            .into_iter()
            .fold(block, |block, side| block.with_flag(Property::towards(side), connects(side))),
        Shape::Wall => {
            let (above, arms) = (beside(Facing::Up), Facing::COMPASS.map(connects));
            let is_roofed =
                above.shape() == Shape::Wall || above.state().model.covers & Facing::Down.bit() != 0;
            let is_straight = arms == [true, false, true, false] || arms == [false, true, false, true];
            let carries = matches!(above.shape(), Shape::Torch | Shape::Lantern | Shape::Fence);
            let rise = |arm| [["none", "none"], ["low", "tall"]][usize::from(arm)][usize::from(is_roofed)];
            let post = block.with_flag(Property::Up, !is_straight || carries);
            Facing::COMPASS
                .into_iter()
                .zip(arms)
                .fold(post, |block, (side, arm)| block.with(Property::towards(side), rise(arm)))
        }
        _ => block,
    }
}

fn connects(shape: Shape, side: Facing, neighbour: Block) -> bool {
    match neighbour.shape() {
        Shape::Fence => shape == Shape::Fence,
        Shape::Wall | Shape::Pane => shape != Shape::Fence,
        Shape::Gate => {
            shape != Shape::Pane && neighbour.facing().is_some_and(|facing| facing.axis() != side.axis())
        }
        // Only the back of stairs is sure to be whole, whatever corner they turn.
        Shape::Stairs => neighbour.facing() == Some(side.opposite()),
        Shape::Cube | Shape::Pillar | Shape::Fronted | Shape::Aimed | Shape::Slab => {
            !neighbour.state().dims_sky && neighbour.state().model.covers & side.opposite().bit() != 0
        }
        _ => false,
    }
}

fn stair_shape(block: Block, beside: impl Fn(Facing) -> Block) -> &'static str {
    let facing = block.facing().unwrap_or(Facing::North);
    let stairs_at = |side| {
        let other = beside(side);
        other.facing().filter(|_| {
            other.shape() == Shape::Stairs && other.get(Property::Half) == block.get(Property::Half)
        })
    };
    let crosswise = |side| stairs_at(side).filter(|other| other.axis() != facing.axis());
    // Stairs in the middle of a straight flight stay straight, even where another flight meets them.
    let continues = |side| stairs_at(side) == Some(facing);
    let left = facing.turned(3);
    match (crosswise(facing), crosswise(facing.opposite())) {
        (Some(behind), _) if !continues(behind.opposite()) => {
            if behind == left {
                "outer_left"
            } else {
                "outer_right"
            }
        }
        (_, Some(in_front)) if !continues(in_front) => {
            if in_front == left {
                "inner_left"
            } else {
                "inner_right"
            }
        }
        _ => "straight",
    }
}

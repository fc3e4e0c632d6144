//! Commands that read and write cells.

use anyhow::{Context as _, Result};
use rayon::prelude::*;

use super::{Args, Command, Context, Reply};
use crate::edit::ChangeSet;
use crate::edit::pattern::{Mask, Pattern};
use crate::edit::solids::Fill;
use crate::game::LoadMode;
use crate::game::history::Direction;
use crate::geometry::position::CellPos;
use crate::world::column::Column;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "set",
        usage: "X Y Z BLOCK",
        fields: &["changed"],
        summary: "Sets one cell.",
        example: "set 2 0 -3 oak_stairs[facing=east]",
        run: set,
    },
    Command {
        name: "fill",
        usage: "[BOX] PATTERN",
        fields: &["changed"],
        summary: "Fills a box.",
        example: "fill 4 0 4 8 2 8 70%stone,30%cobblestone",
        run: fill,
    },
    Command {
        name: "replace",
        usage: "[BOX] MASK PATTERN",
        fields: &["changed"],
        summary: "Changes the cells of a box that match a mask. For the selection, `target` is the block under the crosshair.",
        example: "replace -4 -1 -4 4 -1 4 grass_block #ff8800",
        run: replace,
    },
    Command {
        name: "get",
        usage: "X Y Z",
        fields: &["block", "sky_light", "block_light"],
        summary: "Tells the block and the light, 0 to 15, in a cell.",
        example: "get ~ ~-1 ~",
        run: get,
    },
    Command {
        name: "count",
        usage: "[BOX] [MASK]",
        fields: &["count"],
        summary: "Counts the cells of a box that match a mask; by default, all but air.",
        example: "count -9 -9 -9 9 9 9 dirt",
        run: count,
    },
    Command {
        name: "height",
        usage: "X Z",
        fields: &["y"],
        summary: "Tells the y of the highest cell that is not air, or null if there is none.",
        example: "height 10 -20",
        run: height,
    },
    Command {
        name: "undo",
        usage: "[N]",
        fields: &["changed", "steps"],
        summary: "Undoes the last N actions, with all that followed from them.",
        example: "undo 2",
        run: |context, args| step(context, args, Direction::Undo),
    },
    Command {
        name: "redo",
        usage: "[N]",
        fields: &["changed", "steps"],
        summary: "Redoes N actions that were undone.",
        example: "redo 1",
        run: |context, args| step(context, args, Direction::Redo),
    },
];

fn set(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (cell, pattern): (_, Pattern) = (args.cell()?, args.parsed("BLOCK")?);
    args.end()?;
    context.edit(
        "set",
        ChangeSet::cells(vec![(cell, pattern.block(cell))]).with_response(pattern.update_flags()),
        Vec::new(),
    )
}

fn fill(context: &mut Context, args: &mut Args) -> Result<Reply> {
    // Only a fill of the selection may leave the block out: after a box, that is more likely a slip.
    let (has_box, bounds) = (args.has_numbers(1), context.region(args, 1)?);
    let fill = Fill::cuboid(bounds, if has_box { args.parsed("BLOCK")? } else { context.pattern(args)? });
    args.end()?;
    context.fill("fill", fill)
}

fn replace(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (has_box, bounds) = (args.has_numbers(1), context.region(args, 1)?);
    let (mask, pattern) = if has_box || !args.is_next("target") {
        (
            args.parsed("the block to replace")?,
            if has_box { args.parsed("the new block")? } else { context.pattern(args)? },
        )
    } else {
        args.keyword("target");
        context.load_within_reach();
        let hit = context.game.far_target().context("aim at the block to replace")?;
        (Mask::of(hit.block), context.pattern(args)?)
    };
    args.end()?;
    context.fill("replace", Fill { masks: vec![mask], ..Fill::cuboid(bounds, pattern) })
}

fn get(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let cell = args.cell()?;
    args.end()?;
    let land = &mut context.game.site.land;
    land.require_around([cell.column()]);
    let (block, light) = (land.world.block_or_air(cell), land.world.light(cell).unwrap_or_default());
    Ok(Reply::default()
        .with("block", block.to_string())
        .with("sky_light", light.sky())
        .with("block_light", light.block()))
}

fn count(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (bounds, mask) = (
        context.region(args, 1)?,
        args.optional(|args| args.parsed("BLOCK"))?.unwrap_or_else(Mask::all_but_air),
    );
    args.end()?;
    let mut total = 0;
    context.read_parts(bounds, |parts, pool| {
        total += pool.install(|| {
            parts.par_iter().map(|&(part, cells)| cells.count(part, |block| mask.matches(block))).sum::<u64>()
        });
    })?;
    Ok(Reply::default().with("count", total))
}

fn height(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (x, z) = (args.cell_coordinate(0)?, args.cell_coordinate(2)?);
    args.end()?;
    let (land, column) = (&mut context.game.site.land, CellPos::new(x, 0, z).column());
    land.require([column]);
    Ok(Reply::default().with("y", land.world.column(column).and_then(|column| Column::height(column, x, z))))
}

fn step(context: &mut Context, args: &mut Args, direction: Direction) -> Result<Reply> {
    let wanted = args.optional(|args| args.whole("N", 0..=i32::MAX))?.unwrap_or(1) as usize;
    args.end()?;
    let steps = wanted.min(context.game.site.history.available(direction));
    context.game.seal();
    context.game.site.begin_steps(direction, steps)?;
    let reply = context.see_through()?.with("steps", steps);
    Ok(if steps == 0 && wanted > 0 {
        reply.saying(format!("nothing to {direction:?}").to_lowercase())
    } else if context.load_mode == LoadMode::Background {
        let done = if matches!(direction, Direction::Undo) { "Undid" } else { "Redid" };
        reply.saying(format!("{done} {steps} {}", if steps == 1 { "step" } else { "steps" }))
    } else {
        reply
    })
}

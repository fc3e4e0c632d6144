//! Commands that read and write cells.

use anyhow::{Result, bail};
use rayon::prelude::*;

use super::{Args, Command, Context, Reply};
use crate::edit::history::Direction;
use crate::edit::pattern::{Mask, Pattern};
use crate::edit::solids::Fill;
use crate::edit::{ChangeSet, Response};
use crate::geometry::position::{CellBox, CellPos, ColumnPos};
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
        usage: "BOX PATTERN",
        fields: &["changed"],
        summary: "Fills a box.",
        example: "fill 4 0 4 8 2 8 70%stone,30%cobblestone",
        run: fill,
    },
    Command {
        name: "replace",
        usage: "BOX MASK PATTERN",
        fields: &["changed"],
        summary: "Changes the cells of a box that match a mask.",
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
        usage: "BOX [MASK]",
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

pub(super) fn response_to(pattern: &Pattern) -> Response {
    if pattern.states_joins { Response::KeepJoins } else { Response::Full }
}

fn set(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (cell, pattern): (_, Pattern) = (args.cell()?, args.parsed("BLOCK")?);
    args.end()?;
    context.edit(
        "set",
        ChangeSet::cells(vec![(cell, pattern.block(cell))]).with_response(response_to(&pattern)),
        Vec::new(),
    )
}

fn fill(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let fill = Fill::cuboid(args.cell_box()?, args.parsed("BLOCK")?);
    args.end()?;
    apply_fill(context, "fill", fill)
}

fn replace(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (bounds, mask) = (args.cell_box()?, args.parsed("the block to replace")?);
    let fill = Fill { masks: vec![mask], ..Fill::cuboid(bounds, args.parsed("the new block")?) };
    args.end()?;
    apply_fill(context, "replace", fill)
}

pub(super) fn apply_fill(context: &mut Context, label: &str, fill: Fill) -> Result<Reply> {
    let response = response_to(&fill.pattern);
    context.edit(label, ChangeSet::bulk(fill).with_response(response), Vec::new())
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
    let (bounds, mask) =
        (args.cell_box()?, args.optional(|args| args.parsed("BLOCK"))?.unwrap_or_else(Mask::all_but_air));
    args.end()?;
    let (land, mut total) = (&mut context.game.site.land, 0);
    for batch in bounds.columns().collect::<Vec<ColumnPos>>().chunks(64) {
        if (context.is_interrupted)() {
            bail!("interrupted");
        }
        land.require(batch.iter().copied());
        let parts: Vec<(_, CellBox)> = batch.iter().flat_map(|&column| bounds.parts_in(column)).collect();
        let world = &land.world;
        let counts = parts
            .into_par_iter()
            .filter_map(|(at, part)| Some(world.section(at)?.cells.count(part, |block| mask.matches(block))));
        total += land.workers.urgent.install(|| counts.sum::<u64>());
        land.shed_strays();
    }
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
    } else {
        reply
    })
}

//! Commands that draw shapes and use brushes, and the settings that they share.

use anyhow::{Result, ensure};
use glam::IVec3;

use super::{Args, Command, Context, Reply};
use crate::block::Block;
use crate::edit::brushes::{self, Brush, MAX_BRUSH_RADIUS, MAX_FLOOD_RADIUS, MAX_LINE_CELLS, Symmetry};
use crate::edit::pattern::{Mask, Pattern};
use crate::edit::solids::{Extent, Fill, Fills, Form};
use crate::edit::{ChangeSet, check_size};
use crate::game::tools::Tool;
use crate::geometry::position::{CellBox, CellPos};

pub const COMMANDS: &[Command] = &[
    Command {
        name: "walls",
        usage: "[BOX] [PATTERN]",
        fields: &["changed"],
        summary: "Fills the four upright sides of a box.",
        example: "walls 0 0 0 6 3 6 bricks",
        run: walls,
    },
    Command {
        name: "line",
        usage: "X Y Z X Y Z [PATTERN]",
        fields: &["changed"],
        summary: "Draws a line between two cells.",
        example: "line 0 5 0 9 8 -4 oak_log",
        run: line,
    },
    Command {
        name: "sphere",
        usage: "X Y Z RADIUS [PATTERN] [hollow]",
        fields: &["changed"],
        summary: "Makes a ball about a cell.",
        example: "sphere 0 20 -20 5 glass hollow",
        run: sphere,
    },
    Command {
        name: "cylinder",
        usage: "X Y Z RADIUS HEIGHT [PATTERN] [hollow]",
        fields: &["changed"],
        summary: "Makes an upright cylinder from the middle of its base; downwards if the height is negative.",
        example: "cylinder 20 0 0 4 10 stone_bricks hollow",
        run: cylinder,
    },
    Command {
        name: "flood",
        usage: "X Y Z [PATTERN] [RADIUS]",
        fields: &["changed"],
        summary: "Paints all cells of the same block that are joined to one, within a radius of 32 unless told.",
        example: "flood 30 -1 30 sand 6",
        run: flood,
    },
    Command {
        name: "brush",
        usage: "add|carve|paint|smooth X Y Z RADIUS [PATTERN]",
        fields: &["changed"],
        summary: "Makes one dab with a brush.",
        example: "brush add -20 0 0 4 dirt",
        run: brush,
    },
    Command {
        name: "pattern",
        usage: "PATTERN|none",
        fields: &[],
        summary: "Sets what tools build with when they are not told; `none` means the block in hand.",
        example: "pattern 70%stone,30%gravel",
        run: pattern,
    },
    Command {
        name: "mask",
        usage: "MASK|none",
        fields: &[],
        summary: "Limits `fill`, `replace` and the commands of this group to the cells that match.",
        example: "mask !water",
        run: mask,
    },
    Command {
        name: "mirror",
        usage: "x|z|xz|off [X Z]",
        fields: &[],
        summary: "Repeats what the hand, `fill`, `replace` and this group do in a mirror through a cell; the player's unless told.",
        example: "mirror x 0 0",
        run: mirror,
    },
    Command {
        name: "tool",
        usage: "NAME [RADIUS]",
        fields: &[],
        summary: "Chooses what the mouse does, as the tool bar does.",
        example: "tool smooth 5",
        run: tool,
    },
];

impl Context<'_> {
    /// The next word as a pattern, or the tools' own if there is none.
    pub(super) fn pattern(&self, args: &mut Args) -> Result<Pattern> {
        let is_left_out = args.is_next("hollow") || args.has_numbers(1);
        Ok(if is_left_out { None } else { args.optional(|args| args.parsed("PATTERN"))? }
            .unwrap_or_else(|| self.game.pattern()))
    }

    /// Fills a solid through the tools' mask, and its mirror images.
    pub(super) fn fill(&mut self, label: &str, mut fill: Fill) -> Result<Reply> {
        let (symmetry, response) = (self.game.tools.symmetry, fill.pattern.update_flags());
        fill.masks.push(self.game.tools.mask.clone());
        let images = symmetry.images().into_iter().rev().map(|image| {
            let bounds = check_size(CellBox::spanning(
                symmetry.reflect(image, fill.bounds.min),
                symmetry.reflect(image, fill.bounds.max),
            ))?;
            Ok(Fill { bounds, pattern: fill.pattern.oriented(image), ..fill.clone() })
        });
        let fills = Fills(images.collect::<Result<_>>()?);
        self.edit(label, ChangeSet::bulk(fills).with_response(response), Vec::new())
    }

    /// Likewise for single cells.
    fn paint(&mut self, label: &str, cells: &[(CellPos, Block)]) -> Result<Reply> {
        let (tools, land) = (&self.game.tools, &mut self.game.site.land);
        let mut cells = tools.symmetry.repeat(cells);
        cells.retain(|(cell, _)| cell.is_in_world());
        if !tools.mask.matches_everything() {
            land.require(cells.iter().map(|(cell, _)| cell.column()));
            cells.retain(|&(cell, _)| tools.mask.matches(land.world.block_or_air(cell)));
        }
        self.edit(label, ChangeSet::cells(cells), Vec::new())
    }

    /// `[PATTERN] [hollow]`, for a round solid that may be cut off by the edge of the world.
    fn round(&mut self, args: &mut Args, form: Form, bounds: CellBox, hollow: Extent) -> Result<Reply> {
        let (pattern, extent) =
            (self.pattern(args)?, if args.keyword("hollow") { hollow } else { Extent::Whole });
        args.end()?;
        self.fill(args.command_name(), Fill { form, extent, ..Fill::cuboid(bounds, pattern) })
    }
}

fn walls(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let fill =
        Fill { extent: Extent::Walls, ..Fill::cuboid(context.region(args, 1)?, context.pattern(args)?) };
    args.end()?;
    context.fill("walls", fill)
}

fn line(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (from, to, pattern) = (args.cell()?, args.cell()?, context.pattern(args)?);
    args.end()?;
    ensure!(
        (to - from).abs().max_element() < MAX_LINE_CELLS,
        "a line may be at most {MAX_LINE_CELLS} cells long"
    );
    context
        .paint("line", &brushes::line(from, to).map(|cell| (cell, pattern.block(cell))).collect::<Vec<_>>())
}

fn sphere(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let bounds = CellBox::around(args.cell()?, args.whole("RADIUS", 0..=511)?);
    context.round(args, Form::Sphere, bounds, Extent::Shell)
}

fn cylinder(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (base, radius, height) =
        (args.cell()?, args.whole("RADIUS", 0..=16_383)?, args.whole("HEIGHT", -2048..=2048)?);
    ensure!(height != 0, "HEIGHT cannot be 0");
    let bounds = CellBox::spanning(
        base + IVec3::new(-radius, 0, -radius),
        base + IVec3::new(radius, height - height.signum(), radius),
    );
    context.round(args, Form::Cylinder, bounds, Extent::Walls)
}

fn flood(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (start, pattern) = (args.cell()?, context.pattern(args)?);
    let radius = args.optional(|args| args.whole("RADIUS", 0..=MAX_FLOOD_RADIUS))?.unwrap_or(32);
    args.end()?;
    let land = &mut context.game.site.land;
    land.require(CellBox::around(start, radius).columns());
    let cells: Vec<_> = brushes::flood(&land.world, start, radius)
        .into_iter()
        .map(|cell| (cell, pattern.block(cell)))
        .collect();
    context.paint("flood", &cells)
}

fn brush(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (brush, centre) = (args.choice("the brush", &Brush::NAMED)?, args.cell()?);
    let (radius, pattern) = (args.whole("RADIUS", 0..=MAX_BRUSH_RADIUS)?, context.pattern(args)?);
    args.end()?;
    let land = &mut context.game.site.land;
    land.require(CellBox::around(centre, radius + 1).columns());
    let cells = brush.dab(&land.world, centre, radius, &pattern);
    context.paint("brush", &cells)
}

fn pattern(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let pattern = if args.keyword("none") { None } else { Some(args.parsed("PATTERN")?) };
    args.end()?;
    context.game.tools.pattern = pattern;
    Ok(Reply::default())
}

fn mask(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let mask = if args.keyword("none") { Mask::default() } else { args.parsed("MASK")? };
    args.end()?;
    context.game.tools.mask = mask;
    Ok(Reply::default())
}

fn mirror(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (reverses_x, reverses_z) = args.choice(
        "the mirror",
        &[("x", (true, false)), ("z", (false, true)), ("xz", (true, true)), ("off", (false, false))],
    )?;
    let centre =
        args.optional(|args| Ok(CellPos::new(args.cell_coordinate(0)?, 0, args.cell_coordinate(2)?)))?;
    args.end()?;
    context.game.tools.symmetry =
        Symmetry { centre: centre.unwrap_or(context.game.player.position.cell), reverses_x, reverses_z };
    Ok(Reply::default())
}

fn tool(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let tool = args.choice("NAME", &Tool::ALL.map(|(name, tool, _)| (name, tool)))?;
    let radius = args.optional(|args| args.whole("RADIUS", 0..=MAX_BRUSH_RADIUS))?;
    args.end()?;
    let tools = &mut context.game.tools;
    tools.choose(tool);
    tools.radius = radius.unwrap_or(tools.radius);
    Ok(Reply::default())
}

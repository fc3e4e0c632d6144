//! Commands that choose a box, and copy, move and stack what is in it.

use std::sync::Arc;

use anyhow::{Context as _, Result, ensure};
use glam::IVec3;

use super::{Args, Command, Context, Reply};
use crate::block::{Block, Orientation};
use crate::edit::build::Build;
use crate::edit::solids::{Fill, Fills};
use crate::edit::stamp::{Hollow, Stamp};
use crate::edit::{BulkEdit, ChangeSet, Changes, UpdateFlags, check_size};
use crate::game::tools::Tool;
use crate::geometry::facing::{Axis, Facing};
use crate::geometry::position::{CellBox, CellPos};

/// The furthest that one command moves or grows anything.
const MAX_STEPS: i32 = 1 << 20;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "select",
        usage: "[BOX|none]",
        fields: &["min", "max", "size"],
        summary: "Selects a box, or nothing. Alone, tells the selection.",
        example: "select 0 0 0 4 3 4",
        run: select,
    },
    Command {
        name: "grow",
        usage: "[N] [DIRECTION|all]",
        fields: &["min", "max", "size"],
        summary: "Moves one side of the selection outwards, or all six.",
        example: "grow 2 up",
        run: |context, args| resize(context, args, 1),
    },
    Command {
        name: "shrink",
        usage: "[N] [DIRECTION|all]",
        fields: &["min", "max", "size"],
        summary: "Moves one side of the selection inwards, or all six.",
        example: "shrink 1 all",
        run: |context, args| resize(context, args, -1),
    },
    Command {
        name: "shift",
        usage: "[N] [DIRECTION]",
        fields: &["min", "max", "size"],
        summary: "Moves the selection, and not its cells.",
        example: "shift 1 down",
        run: shift,
    },
    Command {
        name: "copy",
        usage: "[BOX]",
        fields: &["size"],
        summary: "Copies a box to the clipboard.",
        example: "copy",
        run: |context, args| copy(context, args, false),
    },
    Command {
        name: "cut",
        usage: "[BOX]",
        fields: &["changed", "size"],
        summary: "Copies a box and empties it.",
        example: "cut",
        run: |context, args| copy(context, args, true),
    },
    Command {
        name: "paste",
        usage: "[X Y Z] [air]",
        fields: &["changed"],
        summary: "Puts the clipboard's lowest corner at a cell, or where the ghost is. With `air`, its air clears what is there.",
        example: "paste 10 0 10",
        run: paste,
    },
    Command {
        name: "rotate",
        usage: "[DEGREES]",
        fields: &[],
        summary: "Turns the clipboard clockwise, seen from above; by 90 unless told.",
        example: "rotate 270",
        run: rotate,
    },
    Command {
        name: "flip",
        usage: "[x|y|z]",
        fields: &[],
        summary: "Mirrors the clipboard along an axis; left to right unless told.",
        example: "flip x",
        run: flip,
    },
    Command {
        name: "move",
        usage: "[BOX] [N] [DIRECTION]",
        fields: &["changed"],
        summary: "Moves the cells of a box, and the selection with them.",
        example: "move 3 east",
        run: displace,
    },
    Command {
        name: "stack",
        usage: "[BOX] [N] [DIRECTION]",
        fields: &["changed"],
        summary: "Repeats a box N times, each copy next to the last.",
        example: "stack 2 up",
        run: stack,
    },
    Command {
        name: "hollow",
        usage: "[BOX]",
        fields: &["changed"],
        summary: "Empties what is solid in a box, leaving a skin one cell thick.",
        example: "hollow -5 -9 -5 5 -2 5",
        run: hollow,
    },
];

impl Context<'_> {
    fn selection(&self) -> Result<CellBox> {
        self.game
            .tools
            .selection
            .context("nothing is selected; give a box (X1 Y1 Z1 X2 Y2 Z2), or `select` one first")
    }

    /// The box that the words begin with if they begin with `numbers` numbers, or else the selection.
    pub(super) fn region(&self, args: &mut Args, numbers: usize) -> Result<CellBox> {
        if args.has_numbers(numbers) { args.cell_box() } else { Ok(check_size(self.selection()?)?) }
    }

    /// `[N] [DIRECTION]`: by default one step the way that the player looks.
    fn steps(&self, args: &mut Args) -> Result<(i32, Facing)> {
        let count = if args.has_numbers(1) { args.whole("N", 0..=MAX_STEPS)? } else { 1 };
        let heading = self.game.player.heading;
        let level = Facing::from_yaw(heading.yaw);
        let ahead =
            if heading.pitch.abs() > 55.0 { Facing::new(Axis::Y, heading.pitch > 0.0) } else { level };
        let relative = [
            ("forward", ahead),
            ("back", ahead.opposite()),
            ("left", level.turned(3)),
            ("right", level.turned(1)),
        ];
        let directions = [&Facing::ALL.map(|facing| (facing.name(), facing))[..], &relative].concat();
        Ok((
            count,
            if args.is_next("all") {
                ahead
            } else {
                args.optional(|args| args.choice("DIRECTION", &directions))?.unwrap_or(ahead)
            },
        ))
    }

    fn set_selection(&mut self, cells: Option<CellBox>) -> Result<Reply> {
        let outside =
            cells.into_iter().flat_map(|cells| [cells.min, cells.max]).find(|corner| !corner.is_in_world());
        ensure!(outside.is_none(), "the selection would leave the world");
        self.game.tools.selection = cells;
        let Some(cells) = cells else { return Ok(Reply::default().saying("nothing is selected")) };
        let [min, max, size] =
            [cells.min.0, cells.max.0, cells.size()].map(|vector| vector.to_array().to_vec());
        let text = format!(
            "selected {} x {} x {} cells, from {} to {}",
            size[0], size[1], size[2], cells.min, cells.max
        );
        Ok(Reply::default().with("min", min).with("max", max).with("size", size).saying(text))
    }

    /// An edit that begins by copying a box.
    fn edit_from_copy(
        &mut self,
        label: &str,
        source: CellBox,
        response: UpdateFlags,
        then: impl FnOnce(Build) -> Option<Box<dyn BulkEdit>> + Send + 'static,
    ) -> Result<Reply> {
        self.edit(
            label,
            ChangeSet { changes: Changes::FromCopy(source, Box::new(then)), response },
            Vec::new(),
        )
    }

    pub(super) fn stamp(&mut self, label: &str, stamp: Stamp) -> Result<Reply> {
        stamp.check()?;
        self.edit(label, ChangeSet::bulk(stamp).with_response(UpdateFlags::NONE), Vec::new())
    }
}

fn select(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let cells = if args.keyword("none") {
        None
    } else {
        args.optional(|args| Ok(CellBox::spanning(args.cell()?, args.cell()?)))?
            .or(context.game.tools.selection)
    };
    args.end()?;
    context.set_selection(cells)
}

fn resize(context: &mut Context, args: &mut Args, sign: i32) -> Result<Reply> {
    let ((count, side), mut cells) = (context.steps(args)?, context.selection()?);
    let sides = if args.keyword("all") { Facing::ALL.to_vec() } else { vec![side] };
    args.end()?;
    for side in sides {
        // It never shrinks to less than one cell.
        let step = side.normal() * (sign * count).max(1 - cells.size()[side.axis().index()]);
        if side.is_positive() { cells.max = cells.max + step } else { cells.min = cells.min + step }
    }
    context.set_selection(Some(cells))
}

fn shift(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (count, direction) = context.steps(args)?;
    args.end()?;
    if context.game.tools.tool() == Tool::Paste {
        let nudge = &mut context.game.tools.clipboard.nudge;
        *nudge =
            (*nudge + direction.normal() * count).clamp(IVec3::splat(-MAX_STEPS), IVec3::splat(MAX_STEPS));
        return Ok(Reply::default());
    }
    context.set_selection(Some(context.selection()?.shifted(direction.normal() * count)))
}

fn copy(context: &mut Context, args: &mut Args, also_clears: bool) -> Result<Reply> {
    let source = context.region(args, 1)?;
    args.end()?;
    context.game.site.check_idle()?;
    let keep = context.game.tools.clipboard.receive();
    let reply = context.edit_from_copy(
        if also_clears { "cut" } else { "copy" },
        source,
        UpdateFlags::ALL,
        move |build| {
            keep(Arc::new(build));
            also_clears.then(|| Box::new(Fills(vec![Fill::cuboid(source, Block::AIR.into())])) as _)
        },
    )?;
    let IVec3 { x, y, z } = source.size();
    Ok(if also_clears { reply } else { Reply::default().saying(format!("copied {x} x {y} x {z} cells")) }
        .with("size", vec![x, y, z]))
}

fn paste(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let corner = args.has_numbers(1).then(|| args.cell()).transpose()?;
    let with_air = args.keyword("air");
    args.end()?;
    context.load_within_reach();
    let stamp = context
        .game
        .tools
        .clipboard
        .stamp(context.game.tool_cell())
        .context("the clipboard is empty; `copy` or `import` something first")?;
    let stamp = Stamp { corner: corner.unwrap_or(stamp.corner), ..stamp };
    let clears = with_air.then(|| check_size(stamp.bounds())).transpose()?;
    context.stamp("paste", Stamp { clears, ..stamp })
}

fn rotate(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let degrees = args.optional(|args| args.whole("DEGREES", -3600..=3600))?.unwrap_or(90);
    args.end()?;
    ensure!(degrees % 90 == 0, "DEGREES must be a multiple of 90, not {degrees}");
    reorient(context, |orientation| orientation.turned((degrees / 90).rem_euclid(4) as usize))
}

fn flip(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let axis =
        args.optional(|args| args.choice("the axis", &[("x", Axis::X), ("y", Axis::Y), ("z", Axis::Z)]))?;
    args.end()?;
    let axis = axis.unwrap_or(Facing::from_yaw(context.game.player.heading.yaw + 90.0).axis());
    reorient(context, |orientation| orientation.flipped(axis))
}

fn reorient(context: &mut Context, change: impl FnOnce(Orientation) -> Orientation) -> Result<Reply> {
    let clipboard = &mut context.game.tools.clipboard;
    ensure!(clipboard.content().is_some(), "the clipboard is empty; `copy` or `import` something first");
    clipboard.orientation = change(clipboard.orientation);
    Ok(Reply::default())
}

fn displace(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (source, (count, direction)) = (context.region(args, 2)?, context.steps(args)?);
    args.end()?;
    let target = check_size(source.shifted(direction.normal() * count))?;
    let stamp = move |build| Stamp {
        clears: Some(source),
        ..Stamp::once(Arc::new(build), Orientation::default(), target.min)
    };
    let reply = context
        .edit_from_copy("move", source, UpdateFlags::NONE, move |build| Some(Box::new(stamp(build))))?;
    context
        .game
        .tools
        .selection
        .iter_mut()
        .filter(|selection| **selection == source)
        .for_each(|selection| *selection = target);
    Ok(reply)
}

fn stack(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (source, (copies, direction)) = (context.region(args, 2)?, context.steps(args)?);
    args.end()?;
    let stride = direction.normal() * source.size();
    let furthest = CellPos(source.min.0.saturating_add(stride.saturating_mul(IVec3::splat(copies))));
    ensure!(
        furthest.is_in_world() && copies > 0,
        "N must be at least 1, and few enough to stay in the world"
    );
    check_size(source.shifted(stride).union(CellBox::sized(furthest, source.size())))?;
    let stamp = move |build| Stamp {
        copies,
        stride,
        ..Stamp::once(Arc::new(build), Orientation::default(), source.min + stride)
    };
    context.edit_from_copy("stack", source, UpdateFlags::NONE, move |build| Some(Box::new(stamp(build))))
}

fn hollow(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let source = context.region(args, 1)?;
    args.end()?;
    context
        .edit_from_copy("hollow", source, UpdateFlags::ALL, |build| Some(Box::new(Hollow(Arc::new(build)))))
}

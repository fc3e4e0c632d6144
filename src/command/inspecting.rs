//! Commands that show the slots at work.

use anyhow::{Context as _, Result};

use super::{Args, Command, Context, Reply};
use crate::game::LoadMode;
use crate::game::inspection::Colouring;
use crate::memory::Slot;
use crate::storage::atomic;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "capture",
        usage: "DIR",
        fields: &["patches", "bytes", "renderdoc"],
        summary: "Saves the next frame, with the uploads for all edits since the last one, for `cubelet inspect` and a browser.",
        example: "capture one-edit",
        run: capture,
    },
    Command {
        name: "slot",
        usage: "[N|none]",
        fields: &["slot", "section", "record"],
        summary: "Decodes a slot and outlines its quad; by default, the slot of the face under the crosshair.",
        example: "slot 0",
        run: slot,
    },
    Command {
        name: "view",
        usage: "normal|wireframe|pages|light",
        fields: &[],
        summary: "Draws the edges of the merged quads, a colour for each page, or light levels.",
        example: "view wireframe",
        run: view,
    },
    Command {
        name: "flash",
        usage: "on|off",
        fields: &[],
        summary: "Makes each quad glow for a moment when its slot is patched.",
        example: "flash on",
        run: flash,
    },
    Command {
        name: "freeze",
        usage: "on|off",
        fields: &[],
        summary: "Goes on culling for the camera as it is now, so that you can fly out and look.",
        example: "freeze off",
        run: freeze,
    },
    Command {
        name: "trace",
        usage: "[FILE]",
        fields: &["steps"],
        summary: "Alone, starts recording what is asked of the address space. With a file, stops and writes the record for `cubelet replay`.",
        example: "trace",
        run: trace,
    },
];

fn capture(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let folder = args.path("DIR")?;
    args.end()?;
    context.gpu.capture(context.game, &folder)
}

fn slot(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (is_none, number) = (args.keyword("none"), args.optional(|args| args.whole("N", 0..=i32::MAX))?);
    args.end()?;
    let game = &mut *context.game;
    game.inspection.selected = None;
    if is_none {
        return Ok(Reply::default());
    }
    if context.load_mode == LoadMode::Blocking {
        game.settle_view();
    }
    let meshes = &game.view.meshes;
    let slot = number
        .map(|index| Slot::new(index as u32))
        .or_else(|| meshes.slot_at(game.far_target()?))
        .context("there is no face under the crosshair")?;
    let (record, owner) = (
        meshes.store.cpu_buffer.records().get(slot.index() as usize).copied().unwrap_or_default(),
        meshes.owner_of(slot.page()),
    );
    game.inspection.selected = Some(slot);
    let reply = Reply::default()
        .with("slot", slot.index())
        .with("section", serde_json::to_value(owner.map(|owner| owner.origin()))?);
    Ok(reply.with("record", serde_json::to_value(record.decode())?).saying(format!(
        "slot {}: {}",
        slot.index(),
        record.describe()
    )))
}

fn view(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let colouring = args.choice("the view", &Colouring::NAMED)?;
    args.end()?;
    context.game.inspection.colouring = colouring;
    Ok(Reply::default())
}

fn flash(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let is_on = args.switch()?;
    args.end()?;
    context.game.inspection.shows_patches = is_on;
    Ok(Reply::default())
}

fn freeze(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let is_on = args.switch()?;
    args.end()?;
    let size = context.gpu.size();
    context.game.inspection.frozen = is_on.then(|| context.game.camera(size, 1.0));
    Ok(Reply::default())
}

fn trace(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let path = args.optional(|args| args.path("FILE"))?;
    args.end()?;
    let Some(path) = path else {
        context.game.view.meshes.start_trace();
        return Ok(Reply::default().saying("recording; `trace FILE` writes the record"));
    };
    if context.load_mode == LoadMode::Blocking {
        context.game.settle_view();
    }
    let recording = &mut context.game.view.meshes.store.trace;
    let trace = recording.as_ref().context("nothing is being recorded; `trace` alone starts it")?;
    atomic::write(&path, trace.to_text().as_bytes())?;
    Ok(Reply::default().with("steps", recording.take().map_or(0, |trace| trace.0.len())))
}

//! Commands that draw the world or check what was drawn.

use std::time::Instant;

use anyhow::{Result, bail};

use super::args::Args;
use super::context::{Command, Context, Handler};
use super::reply::Reply;
use crate::mesh::verify::mismatches;
use crate::view::View;
use crate::view::overlay::OverlayKind;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "screenshot",
        usage: "FILE.png",
        fields: &[],
        summary: "Waits until all in view is drawn, and saves the picture.",
        example: "screenshot \"my house.png\"",
        run: Handler::Game(screenshot),
    },
    Command {
        name: "frames",
        usage: "N",
        fields: &["median_ms", "p99_ms"],
        summary: "Waits likewise, then draws N frames, each to completion, and times them.",
        example: "frames 3",
        run: Handler::Game(frames),
    },
    Command {
        name: "verify",
        usage: "",
        fields: &["mismatches"],
        summary: "Reads the GPU's buffers back and compares them with the world lit and meshed afresh. Fails if they differ.",
        example: "verify",
        run: Handler::Game(verify),
    },
    Command {
        name: "show",
        usage: "OVERLAY on|off",
        fields: &[],
        summary: "Switches an overlay: target, tools, sections, regions or bodies.",
        example: "show sections on",
        run: Handler::View(show),
    },
];

fn screenshot(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let path = args.path("FILE")?;
    args.end()?;
    context.gpu.screenshot(context.game, &path)?;
    Ok(Reply::default().saying(format!("saved {}", path.display())))
}

fn frames(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let count = args.whole("N", 1..=1_000_000)?;
    args.end()?;
    context.gpu.prepare(context.game)?;
    let mut times = Vec::new();
    for _ in 0..count {
        if (context.is_interrupted)() {
            bail!("interrupted");
        }
        let start = Instant::now();
        context.gpu.frame(context.game)?;
        times.push(start.elapsed());
        context.game.do_housekeeping();
    }
    times.sort_unstable();
    let percentile = |percent: usize| times[times.len() * percent / 100].as_micros() as f64 / 1000.0;
    Ok(Reply::default().with("median_ms", percentile(50)).with("p99_ms", percentile(99)))
}

fn verify(context: &mut Context, args: &mut Args) -> Result<Reply> {
    args.end()?;
    let (records, wrong_loose) = context.gpu.read_back(context.game)?;
    let (loader, meshes) = (context.game.simulation().loader(), context.game.view().meshes());
    let world = loader.world();
    let wrong = wrong_loose + loader.workers().urgent.install(|| mismatches(world, meshes, &records));
    let failure =
        (wrong > 0).then(|| format!("the GPU's buffers differ from a fresh mesh in {wrong} places"));
    Ok(Reply::default().with("mismatches", wrong).failing(failure))
}

fn show(view: &mut View, args: &mut Args) -> Result<Reply> {
    let (kind, is_on) = (args.choice("OVERLAY", &OverlayKind::NAMED)?, args.switch()?);
    args.end()?;
    view.overlay_mut().shown[kind as usize] = is_on;
    Ok(Reply::default())
}

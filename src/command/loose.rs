//! Commands that set cubes loose.

use anyhow::{Result, ensure};
use glam::Vec3;

use super::{Args, Command, Context, Reply};
use crate::block::Block;
use crate::edit::ChangeSet;
use crate::game::Event;
use crate::game::debris::{MAX_BLAST_RADIUS, TooManyBodies, blast, throw_clear};
use crate::geometry::position::CellBox;
use crate::physics::body::{Body, MAX_SPEED};

pub const COMMANDS: &[Command] = &[
    Command {
        name: "spawn",
        usage: "X Y Z BLOCK [VX VY VZ]",
        fields: &[],
        summary: "Makes a loose cube, given its centre and its velocity in cells a second.",
        example: "spawn 3.5 10 -4.5 sand 2 0 0",
        run: spawn,
    },
    Command {
        name: "explode",
        usage: "X Y Z RADIUS",
        fields: &["changed"],
        summary: "Sets loose every cube whose centre is within the radius. None is destroyed.",
        example: "explode 0 -1 -12 4",
        run: explode,
    },
];

fn spawn(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (centre, block): (_, Block) = (args.point(CellBox::WORLD)?, args.parsed("BLOCK")?);
    let speed = |args: &mut Args, what| {
        Ok::<_, anyhow::Error>(args.number(what, f64::from(-MAX_SPEED)..=f64::from(MAX_SPEED))? as f32)
    };
    let velocity =
        args.optional(|args| Ok(Vec3::new(speed(args, "VX")?, speed(args, "VY")?, speed(args, "VZ")?)))?;
    args.end()?;
    ensure!(!block.is_air(), "air cannot be set loose");
    let activity = &context.game.site.activity;
    ensure!(activity.room() > 0, TooManyBodies(activity.bodies.len() + 1));
    context.edit(
        "spawn",
        ChangeSet::cells(Vec::new()),
        vec![Body::new(block, centre, velocity.unwrap_or_default())],
    )?;
    Ok(Reply::default())
}

fn explode(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (centre, radius) =
        (args.point(CellBox::WORLD)?, args.number("RADIUS", 0.0..=MAX_BLAST_RADIUS.into())? as f32);
    args.end()?;
    let (cells, loosed) = blast(&mut context.game.site, centre, radius)?;
    let (in_flight, site) = (context.game.site.activity.bodies.len(), &mut context.game.site);
    let changed = site.act("explode", ChangeSet::cells(cells), loosed)?;
    site.activity.bodies[..in_flight].iter_mut().for_each(|body| throw_clear(body, centre, radius));
    context.game.events.push(Event::Exploded(centre.cell));
    Ok(Reply::default().with("changed", changed))
}

//! Commands that move the player and the clock.

use anyhow::{Result, bail};

use super::{Args, Command, Context, Reply};
use crate::game::Pace;
use crate::game::controls::{Controls, Hold};
use crate::game::hand::{self, Gesture};
use crate::geometry::position::CellBox;
use crate::geometry::ray::Heading;
use crate::physics::sweep::Solids;

/// A day of real time.
const MAX_TICKS: i32 = 24 * 3600 * 60;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "tp",
        usage: "X Y Z",
        fields: &[],
        summary: "Puts the centre of the player's feet at a point.",
        example: "tp 0.5 ~10 0.5",
        run: tp,
    },
    Command {
        name: "look",
        usage: "YAW PITCH",
        fields: &[],
        summary: "Turns the player. Yaw 0 faces north (-Z) and 90 east (+X); positive pitch looks up.",
        example: "look 90 -30",
        run: look,
    },
    Command {
        name: "fly",
        usage: "on|off",
        fields: &[],
        summary: "Starts or stops flying.",
        example: "fly on",
        run: fly,
    },
    Command {
        name: "hold",
        usage: "ACTION...",
        fields: &[],
        summary: "Holds keys down until `release`: forward, back, left, right, jump, sprint, sneak, break, place.",
        example: "hold forward sprint",
        run: hold,
    },
    Command {
        name: "release",
        usage: "",
        fields: &[],
        summary: "Lets go of all keys.",
        example: "release",
        run: release,
    },
    Command {
        name: "hand",
        usage: "BLOCK",
        fields: &[],
        summary: "Takes a block in hand.",
        example: "hand #3366ff",
        run: take,
    },
    Command {
        name: "click",
        usage: "break|place|pick|throw|ignite",
        fields: &[],
        summary: "Does what one click or key press does to the block under the crosshair.",
        example: "click throw",
        run: click,
    },
    Command {
        name: "tick",
        usage: "N",
        fields: &[],
        summary: "Lets N ticks pass, 60 to a second.",
        example: "tick 60",
        run: tick,
    },
    Command {
        name: "time",
        usage: "HOUR",
        fields: &[],
        summary: "Sets the time of day, from 0 to 24.",
        example: "time 18.25",
        run: time,
    },
];

fn tp(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let mut bounds = CellBox::WORLD;
    bounds.max.0.y = Solids::ROAMING.max.0.y - 2;
    let position = args.point(bounds)?;
    args.end()?;
    context.game.player.teleport(position);
    Ok(Reply::default())
}

fn look(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (yaw, pitch) = (args.number("YAW", -1e9..=1e9)?, args.number("PITCH", -90.0..=90.0)?);
    args.end()?;
    context.game.player.heading = Heading::new(yaw.rem_euclid(360.0) as f32, pitch as f32);
    Ok(Reply::default())
}

fn fly(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let is_flying = args.switch()?;
    args.end()?;
    context.game.player.set_flying(is_flying);
    Ok(Reply::default())
}

fn hold(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let mut holds = vec![args.choice("ACTION", &Hold::NAMED)?];
    while let Some(next) = args.optional(|args| args.choice("ACTION", &Hold::NAMED))? {
        holds.push(next);
    }
    for hold in holds {
        context.game.controls.set(hold, true).into_iter().for_each(|gesture| use_hand(context, gesture));
    }
    Ok(Reply::default())
}

fn release(context: &mut Context, args: &mut Args) -> Result<Reply> {
    args.end()?;
    context.game.controls = Controls::default();
    Ok(Reply::default())
}

fn take(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let block = args.parsed("BLOCK")?;
    args.end()?;
    context.game.hand.take(block);
    Ok(Reply::default())
}

fn click(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let gestures = [
        ("break", Gesture::Break),
        ("place", Gesture::Use),
        ("pick", Gesture::Pick),
        ("throw", Gesture::Throw),
        ("ignite", Gesture::Ignite),
    ];
    let gesture = args.choice("the click", &gestures)?;
    args.end()?;
    use_hand(context, gesture);
    Ok(Reply::default())
}

fn use_hand(context: &mut Context, gesture: Gesture) {
    let game = &mut *context.game;
    game.site.land.require(CellBox::around(game.player.position.cell, hand::REACH as i32 + 2).columns());
    game.use_hand(gesture);
}

fn tick(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let ticks = args.whole("N", 0..=MAX_TICKS)?;
    args.end()?;
    for _ in 0..ticks {
        if (context.is_interrupted)() {
            bail!("interrupted");
        }
        context.game.tick(Pace::Scripted);
        context.game.autosave();
    }
    Ok(Reply::default())
}

fn time(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let hour = args.number("HOUR", 0.0..=24.0)?;
    args.end()?;
    context.game.clock.set_hour(hour as f32);
    Ok(Reply::default())
}

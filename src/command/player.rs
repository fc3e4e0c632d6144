//! Commands that move the player and the clock.

use anyhow::{Result, bail};

use super::{Args, Command, Context, Reply};
use crate::game::LoadMode;
use crate::game::controls::{Controls, Hold};
use crate::game::hand::Gesture;
use crate::game::tools::Tool;
use crate::geometry::position::CellBox;
use crate::geometry::ray::Heading;
use crate::physics::sweep::TerrainCollider;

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
        summary: "Does what one click or key press does. With a tool chosen, `break` and `place` are its first and second buttons.",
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
    bounds.max.0.y = TerrainCollider::PLAYER_BOUNDS.max.0.y - 2;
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
        context.game.controls.set(hold, true).map(|gesture| context.click(gesture)).transpose()?;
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
    context.click(gesture)
}

impl Context<'_> {
    /// Uses the hand or, for the two buttons, whichever tool is chosen.
    pub fn click(&mut self, gesture: Gesture) -> Result<Reply> {
        self.load_within_reach();
        if self.game.tools.tool() == Tool::Build
            || !matches!(gesture, Gesture::Break | Gesture::Use | Gesture::Place)
        {
            self.game.use_hand(gesture);
            return Ok(Reply::default());
        }
        let line = self.game.click_tool(gesture == Gesture::Break);
        Ok(line.map(|line| self.run(&line)).transpose()?.flatten().unwrap_or_default())
    }

    /// Lets one tick pass, with any click that holding a button repeats in it.
    pub fn tick(&mut self, load_mode: LoadMode) -> Result<()> {
        self.game.tick(load_mode);
        let repeats = matches!(self.game.tools.tool(), Tool::Build | Tool::Brush(_))
            && self.game.site.check_idle().is_ok();
        self.game.controls.tick().filter(|_| repeats).map_or(Ok(()), |gesture| self.click(gesture).map(drop))
    }
}

fn tick(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let ticks = args.whole("N", 0..=MAX_TICKS)?;
    args.end()?;
    for _ in 0..ticks {
        if (context.is_interrupted)() {
            bail!("interrupted");
        }
        context.tick(LoadMode::Blocking)?;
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

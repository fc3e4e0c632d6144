//! Named places to come back to.

use anyhow::{Context as _, Result, ensure};

use super::{Args, Command, Context, Reply};
use crate::block::nearest_name;

const MAX_PLACES: usize = 1000;
const MAX_NAME_CHARS: usize = 80;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "mark",
        usage: "NAME",
        fields: &[],
        summary: "Gives a name to where the player stands and looks.",
        example: "mark \"front door\"",
        run: mark,
    },
    Command {
        name: "goto",
        usage: "NAME",
        fields: &[],
        summary: "Takes the player to a named place.",
        example: "goto \"front door\"",
        run: goto,
    },
    Command {
        name: "places",
        usage: "",
        fields: &["places"],
        summary: "Lists the named places.",
        example: "places",
        run: places,
    },
    Command {
        name: "unmark",
        usage: "NAME",
        fields: &[],
        summary: "Forgets a named place.",
        example: "unmark \"front door\"",
        run: unmark,
    },
];

fn mark(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let name = args.word("NAME")?.trim();
    args.end()?;
    ensure!(
        (1..=MAX_NAME_CHARS).contains(&name.chars().count()),
        "a place's name has from 1 to {MAX_NAME_CHARS} characters"
    );
    let game = &mut *context.game;
    game.site.check_writable()?;
    game.places.retain(|known, _| known.to_lowercase() != name.to_lowercase());
    ensure!(
        game.places.len() < MAX_PLACES,
        "there are {MAX_PLACES} named places already, which is the limit"
    );
    game.places.insert(name.to_owned(), (game.player.position, game.player.heading));
    Ok(Reply::default().saying(format!("this is now “{name}”")))
}

/// The name as it was first written.
fn known_name(context: &Context, args: &mut Args) -> Result<String> {
    let name = args.word("NAME")?.trim();
    args.end()?;
    let names = || context.game.places.keys().map(String::as_str);
    ensure!(names().next().is_some(), "no place has a name yet; `mark NAME` gives this one a name");
    let found = names().find(|known| known.to_lowercase() == name.to_lowercase()).map(str::to_owned);
    found.with_context(|| {
        format!("no place is called “{name}”; did you mean “{}”?", nearest_name(name, names()))
    })
}

fn goto(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (position, heading) = context.game.places[&known_name(context, args)?];
    context.game.player.teleport(position);
    context.game.player.heading = heading;
    Ok(Reply::default())
}

fn unmark(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let name = known_name(context, args)?;
    context.game.places.remove(&name);
    Ok(Reply::default())
}

fn places(context: &mut Context, args: &mut Args) -> Result<Reply> {
    args.end()?;
    let places = &context.game.places;
    let text = places
        .iter()
        .map(|(name, (position, _))| format!("{name}: {}", position.cell))
        .collect::<Vec<_>>()
        .join("\n");
    Ok(Reply::default()
        .with(
            "places",
            serde_json::Value::from_iter(
                places.iter().map(|(name, (at, _))| (name.clone(), at.to_dvec3().to_array().to_vec())),
            ),
        )
        .saying(text))
}

//! Commands that read and write other programs' files.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::{Args, Command, Context, Reply};
use crate::block::Orientation;
use crate::edit::build::{Build, BuildWriter};
use crate::edit::stamp::Stamp;
use crate::formats::{self, Imported};
use crate::game::Game;
use crate::game::tools::Tool;
use crate::storage::atomic;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "export",
        usage: "FILE [BOX]",
        fields: &["cells"],
        summary: "Writes a box as .schem, .vox, .mts, .glb or .obj, by the file's extension.",
        example: "export hut.schem 0 -1 0 6 4 6",
        run: export,
    },
    Command {
        name: "import",
        usage: "FILE [X Y Z]",
        fields: &["changed", "size", "cells", "format", "approximated", "placeholders", "left_out"],
        summary: "Puts a build's lowest corner at a cell, as one step of the history. With no cell, puts it on the clipboard and shows its ghost.",
        example: "import hut.schem 20 0 20",
        run: import,
    },
];

impl Reply {
    /// Adds all that there is to say of a file that was read.
    pub fn describing(self, imported: &Imported) -> Self {
        let placeholders: u64 = imported
            .build
            .census()
            .into_iter()
            .filter(|(block, _)| block.is_placeholder())
            .map(|(_, cells)| cells)
            .sum();
        let approximated = imported
            .approximations()
            .into_iter()
            .map(|(name, shown_as, cells)| json!({ "name": name, "shown_as": shown_as, "cells": cells }));
        let text = [imported.summary(), self.text()].join("\n");
        self.with("size", imported.size().to_array().to_vec())
            .with("cells", imported.build.len())
            .with("format", imported.format)
            .with("approximated", Value::from_iter(approximated))
            .with("placeholders", placeholders)
            .with(
                "left_out",
                Value::from_iter(imported.left_out.iter().filter(|(_, count)| *count > 0).copied()),
            )
            .saying(text.trim_end())
    }
}

impl Game {
    /// Puts a build on the clipboard, and takes up the tool that pastes it.
    pub fn offer(&mut self, build: Build) {
        self.tools.clipboard.receive()(Arc::new(build));
        self.tools.choose(Tool::Paste);
    }
}

/// Writes a build, each file whole or not at all.
pub fn write_build(build: &Build, path: &Path) -> Result<()> {
    formats::encode(build, path)?.iter().try_for_each(|(path, bytes)| atomic::write(path, bytes))
}

fn import(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (path, corner) = (args.path("FILE")?, args.optional(Args::cell)?);
    args.end()?;
    let imported = formats::read_file(&path)?;
    let Some(corner) = corner else {
        ensure!(!imported.build.is_empty(), "{} holds nothing but air", path.display());
        let reply = Reply::default().describing(&imported);
        context.game.offer(imported.build);
        return Ok(reply);
    };
    Ok(context
        .stamp("import", Stamp::once(Arc::new(imported.build.clone()), Orientation::default(), corner))?
        .describing(&imported))
}

fn export(context: &mut Context, args: &mut Args) -> Result<Reply> {
    let (path, bounds) = (args.path("FILE")?, context.region(args, 1)?);
    args.end()?;
    formats::written_extension(&path)?;
    context.game.site.check_idle()?;
    let mut writer = BuildWriter::default();
    context
        .read_parts(bounds, |parts, _| parts.iter().for_each(|&(part, cells)| writer.copy(part, cells)))?;
    let build = writer.finish(Some(bounds));
    write_build(&build, &path)?;
    Ok(Reply::default().with("cells", build.len()).saying(format!(
        "wrote {} cells to {}",
        build.len(),
        path.display()
    )))
}

//! The language of scripts and the console. Each file of commands lists its own; [`all`] joins the lists.

mod args;
mod cells;
pub mod completions;
pub mod files;
mod inspecting;
mod loose;
mod places;
mod player;
pub mod runner;
mod selection;
mod session;
mod shapes;
mod views;

use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use serde_json::{Map, Value};

pub use self::args::Args;
use crate::block::nearest_name;
use crate::edit::{ChangeSet, Changes, FEW_CELLS};
use crate::game::tools::LONG_REACH;
use crate::game::{Game, LoadMode};
use crate::geometry::position::{CellBox, CellPos};
use crate::mesh::quad::Quad;
use crate::physics::body::Body;
use crate::world::cells::Cells;

pub struct Command {
    pub name: &'static str,
    /// What follows the name.
    pub usage: &'static str,
    /// The JSON fields of its reply.
    pub fields: &'static [&'static str],
    pub summary: &'static str,
    /// A whole line that works in a new flat world.
    pub example: &'static str,
    run: fn(&mut Context, &mut Args) -> Result<Reply>,
}

/// Every command, under its heading in the reference.
pub const GROUPS: &[(&str, &[Command])] = &[
    ("Cells", cells::COMMANDS),
    ("The selection and the clipboard", selection::COMMANDS),
    ("Shapes and brushes", shapes::COMMANDS),
    ("Other programs' files", files::COMMANDS),
    ("The player and time", player::COMMANDS),
    ("Named places", places::COMMANDS),
    ("Loose cubes", loose::COMMANDS),
    ("Pictures and checks", views::COMMANDS),
    ("Inspecting", inspecting::COMMANDS),
    ("The session", session::COMMANDS),
];

pub fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

pub fn find(name: &str) -> Result<&'static Command> {
    let name = name.to_lowercase();
    let nearest = || nearest_name(&name, all().map(|command| command.name));
    all()
        .find(|command| command.name == name)
        .ok_or_else(|| anyhow!("unknown command `{name}`; did you mean `{}`?", nearest()))
}

/// What draws the game for the commands that need a GPU: a window, or a texture. Each of these first waits
/// until all in view is meshed.
pub trait GpuAccess {
    fn screenshot(&mut self, game: &mut Game, path: &Path) -> Result<()>;
    /// Opens the GPU and meshes the view, so that no frame has to.
    fn prepare(&mut self, game: &mut Game) -> Result<()>;
    /// Draws one frame to completion.
    fn frame(&mut self, game: &mut Game) -> Result<()>;
    /// Brings the slot buffer up to date and reads it back. Also counts the records of loose cubes on the
    /// GPU that differ from the CPU's.
    fn read_back(&mut self, game: &mut Game) -> Result<(Vec<Quad>, usize)>;
    /// Saves all about the next frame in a folder.
    fn capture(&mut self, game: &mut Game, folder: &Path) -> Result<Reply>;
    /// In pixels.
    fn size(&self) -> glam::UVec2;
    /// All world data sent to the GPU so far.
    fn bytes_uploaded(&self) -> u64;
}

/// What a command works on.
pub struct Context<'a> {
    pub game: &'a mut Game,
    pub gpu: &'a mut dyn GpuAccess,
    pub load_mode: LoadMode,
    /// Asked now and then during long commands; true makes them stop.
    pub is_interrupted: &'a dyn Fn() -> bool,
}

/// What a command has to report.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reply {
    pub fields: Map<String, Value>,
    /// For people, where listing the fields would not do.
    text: Option<String>,
    /// The command has something to report and has failed all the same.
    pub failure: Option<String>,
}

impl Reply {
    pub fn with(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(field.to_owned(), value.into());
        self
    }

    pub fn saying(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..self }
    }

    /// Writes the reply to standard output at once, and then fails if the command did.
    pub fn print(self, is_json: bool) -> Result<()> {
        let text = if is_json { serde_json::to_string(&self.fields)? } else { self.text() };
        if !text.is_empty() {
            let mut output = std::io::stdout().lock();
            writeln!(output, "{text}")
                .and_then(|()| output.flush())
                .map_err(|error| anyhow!("cannot write the reply: {error}"))?;
        }
        self.failure.map_or(Ok(()), |failure| Err(anyhow!(failure)))
    }

    pub fn text(&self) -> String {
        let field = |(name, value): (&String, &Value)| {
            format!("{name}: {}", value.as_str().map_or_else(|| value.to_string(), str::to_owned))
        };
        self.text.clone().unwrap_or_else(|| self.fields.iter().map(field).collect::<Vec<_>>().join(", "))
    }
}

impl Context<'_> {
    /// Runs one line. A blank line or a comment has no reply.
    pub fn run(&mut self, line: &str) -> Result<Option<Reply>> {
        args::split(line)?.map(|words| self.run_words(&words)).transpose()
    }

    /// Runs a command that is already in words, which may then hold any text. There must be at least one.
    pub fn run_words(&mut self, words: &[String]) -> Result<Reply> {
        let command = find(&words[0])?;
        let mut args = Args::new(command, &words[1..], self.game.player.position);
        let reply = (command.run)(self, &mut args);
        self.game.site.land.shed_strays();
        self.game.autosave();
        reply
    }

    /// In a script, loads all that the crosshair could be on.
    fn load_within_reach(&mut self) {
        if self.load_mode == LoadMode::Blocking {
            let columns = self.game.aim().cells(LONG_REACH).map(CellPos::column);
            self.game.site.land.require(columns);
        }
    }

    /// Shows a box to `read`, a few columns at a time, each part with the blocks of its section.
    fn read_parts(
        &mut self,
        bounds: CellBox,
        mut read: impl FnMut(&[(CellBox, &Cells)], &rayon::ThreadPool),
    ) -> Result<()> {
        let land = &mut self.game.site.land;
        for batch in bounds.columns().collect::<Vec<_>>().chunks(64) {
            ensure!(!(self.is_interrupted)(), "interrupted");
            land.require(batch.iter().copied());
            let parts = batch.iter().flat_map(|&column| bounds.parts_in(column));
            read(
                &parts
                    .filter_map(|(section, part)| Some((part, &*land.world.section(section)?.cells)))
                    .collect::<Vec<_>>(),
                &land.workers.urgent,
            );
            land.shed_strays();
        }
        Ok(())
    }

    /// Carries out an action, and replies with the number of cells changed.
    fn edit(&mut self, label: &str, set: ChangeSet, loosed: Vec<Body>) -> Result<Reply> {
        if !matches!(&set.changes, Changes::Cells(cells) if cells.len() <= FEW_CELLS) {
            self.game.seal();
        }
        self.game.site.begin(label, set, loosed)?;
        self.see_through()
    }

    /// Finishes the edit in hand. In the live game a long one is left to go on between frames.
    fn see_through(&mut self) -> Result<Reply> {
        let site = &mut self.game.site;
        if self.load_mode == LoadMode::Background {
            let changed = site.advance(Instant::now() + Duration::from_millis(10))?;
            return Ok(
                changed.map_or_else(Reply::default, |changed| Reply::default().with("changed", changed))
            );
        }
        let changed = site.complete(self.is_interrupted)?;
        Ok(Reply::default().with("changed", changed.ok_or_else(|| anyhow!("interrupted"))?))
    }
}

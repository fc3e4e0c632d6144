//! The player's folder of worlds, in which a world is known by a name. Any name is safe as a file's.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use percent_encoding::percent_decode_str;

use super::EXTENSION;

/// File systems allow 255 bytes; the rest is for the extension and for SQLite's `-journal`.
const MAX_STEM_BYTES: usize = 230;
/// Names that Windows keeps for devices, whatever the extension.
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "COM", "LPT"];

/// Where Cubelet keeps its files for this user.
pub fn user_folders() -> Result<directories::ProjectDirs> {
    directories::ProjectDirs::from("", "", "Cubelet")
        .context("there is no home folder to keep worlds and settings in; set HOME")
}

/// The file that a command line means: a path as it is, or a bare name in the player's library.
pub fn resolve(world: &Path) -> Result<PathBuf> {
    let has_extension = world.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION));
    match world.to_str() {
        Some(name) if !has_extension && !name.contains(std::path::is_separator) => {
            // A file that is right here, such as a build given by mistake, is not taken for a new name.
            if world.extension().is_some() && world.is_file() {
                Ok(world.to_owned())
            } else {
                Library::of_user()?.path_of(name)
            }
        }
        _ => Ok(world.to_owned()),
    }
}

/// The name of the world in a file.
pub fn name_of(path: &Path) -> String {
    percent_decode_str(&path.file_stem().unwrap_or_default().to_string_lossy())
        .decode_utf8_lossy()
        .into_owned()
}

pub struct Listing {
    pub name: String,
    pub path: PathBuf,
    pub last_played: SystemTime,
}

pub struct Library {
    folder: PathBuf,
}

impl Library {
    pub fn of_user() -> Result<Self> {
        Ok(Self { folder: user_folders()?.data_dir().join("worlds") })
    }

    /// Characters that any system's file names cannot hold become `%` and two hex digits.
    pub fn path_of(&self, name: &str) -> Result<PathBuf> {
        let name = name.trim();
        ensure!(!name.is_empty(), "a world needs a name");
        let bare =
            name.split('.').next().unwrap_or(name).trim_end_matches(|digit: char| digit.is_ascii_digit());
        let starts_badly =
            name.starts_with('.') || DEVICES.iter().any(|device| device.eq_ignore_ascii_case(bare));
        let escape = |(index, character): (usize, char)| match character {
            '/' | '\\' | ':' | '*' | '?' | '"' | '<' | '>' | '|' | '%' | '\0'..' ' => {
                format!("%{:02X}", u32::from(character))
            }
            _ if index == 0 && starts_badly => format!("%{:02X}", u32::from(character)),
            _ => character.to_string(),
        };
        let stem: String = name.char_indices().map(escape).collect();
        ensure!(
            stem.len() <= MAX_STEM_BYTES,
            "that name is too long: as a file name it takes {} bytes, and the limit is {MAX_STEM_BYTES}",
            stem.len()
        );
        Ok(self.folder.join(format!("{stem}.{EXTENSION}")))
    }

    /// The path for a name that no world has yet.
    pub fn vacant_path(&self, name: &str) -> Result<PathBuf> {
        let path = self.path_of(name)?;
        ensure!(!path.exists(), "there is a world called “{}” already", name.trim());
        Ok(path)
    }

    /// `name`, or `name 2`, `name 3` and so on: the first that is not taken.
    pub fn vacant_name(&self, name: &str) -> String {
        let mut names =
            std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name} {number}")));
        names.find(|name| !self.path_of(name).is_ok_and(|path| path.exists())).unwrap_or_default()
    }

    /// The worlds, last played first.
    pub fn list(&self) -> Vec<Listing> {
        let paths = std::fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let worlds = paths.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
        let listing = |path: PathBuf| {
            Some(Listing { name: name_of(&path), last_played: path.metadata().ok()?.modified().ok()?, path })
        };
        let mut listings: Vec<Listing> = worlds.filter_map(listing).collect();
        listings.sort_by_key(|listing| std::cmp::Reverse(listing.last_played));
        listings
    }
}

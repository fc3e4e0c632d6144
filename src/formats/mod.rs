//! Other programs' files. `docs/formats.md` says what is kept of each.

mod glb;
mod legacy;
mod litematic;
mod luanti;
mod mcedit;
mod mts;
mod nbt;
mod obj;
mod palette;
mod sponge;
mod surface;
mod vox;
mod vox_writer;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use glam::IVec3;

use crate::block::Block;
use crate::edit::MAX_EDIT_CELLS;
use crate::edit::build::{Build, BuildWriter};
use crate::geometry::position::CellPos;

/// The largest file that is read, and the most that one may unpack to.
pub const MAX_BYTES: u64 = 1 << 30;
/// The most runs of equal cells in a build: 1 GiB of them.
const MAX_RUNS: usize = 1 << 27;

/// The extensions of the files that are read, though reading goes by content.
pub const READ_EXTENSIONS: [&str; 5] = ["vox", "schem", "schematic", "litematic", "mts"];
pub const WRITE_EXTENSIONS: [&str; 5] = ["schem", "vox", "mts", "glb", "obj"];

pub struct Imported {
    /// With the tight box of its cells as its bounds.
    pub build: Build,
    pub format: &'static str,
    /// What the file held that has no place in a world, and how many of each.
    pub left_out: Vec<(&'static str, usize)>,
}

impl Imported {
    /// Each foreign name that is shown as something else: the name, what it is shown as, and its cells.
    /// The commonest come first.
    pub fn approximations(&self) -> Vec<(String, String, u64)> {
        let mut by_name = std::collections::BTreeMap::new();
        for (block, cells) in self.build.census().into_iter().filter(|(block, _)| block.is_renamed()) {
            let shown_as = if block.is_placeholder() { "a placeholder" } else { &block.kind().name };
            *by_name
                .entry((
                    block.to_string().split('[').next().unwrap_or_default().to_owned(),
                    shown_as.to_owned(),
                ))
                .or_insert(0) += cells;
        }
        let mut list: Vec<_> =
            by_name.into_iter().map(|((name, shown_as), cells)| (name, shown_as, cells)).collect();
        list.sort_by_key(|&(_, _, cells)| std::cmp::Reverse(cells));
        list
    }

    pub fn summary(&self) -> String {
        const LISTED: usize = 6;
        let (size, approximations) = (self.size(), self.approximations());
        let mut text =
            format!("{}: {} cells in {} x {} x {}", self.format, self.build.len(), size.x, size.y, size.z);
        if !approximations.is_empty() {
            let listed: Vec<_> = approximations
                .iter()
                .take(LISTED)
                .map(|(name, shown_as, cells)| format!("{name} as {shown_as} ({cells})"))
                .collect();
            let more = approximations
                .len()
                .checked_sub(LISTED + 1)
                .map(|more| format!(", and {} more kinds", more + 1));
            _ = write!(text, "\napproximated: {}{}", listed.join(", "), more.unwrap_or_default());
        }
        let left_out: Vec<_> = self
            .left_out
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(what, count)| format!("{what} ({count})"))
            .collect();
        if !left_out.is_empty() {
            _ = write!(text, "\nleft out: {}", left_out.join(", "));
        }
        text
    }

    pub fn size(&self) -> IVec3 {
        if self.build.is_empty() { IVec3::ZERO } else { self.build.size() }
    }
}

pub fn read_file(path: &Path) -> Result<Imported> {
    let attempt = || {
        let found = std::fs::metadata(path)?;
        ensure!(found.is_file(), "it is not a file");
        ensure!(found.len() <= MAX_BYTES, "it has {} bytes, and the limit is {MAX_BYTES}", found.len());
        // A world may be open in this very process, and closing a second handle on it would drop its lock.
        ensure!(
            path.extension().is_none_or(|extension| extension != "cubelet"),
            "it is a world, not a build; `export` a box from it"
        );
        read(&std::fs::read(path)?)
    };
    attempt().with_context(|| format!("cannot read {}", path.display()))
}

/// Tells the format by the content.
pub fn read(bytes: &[u8]) -> Result<Imported> {
    match bytes {
        [] => bail!("it is empty"),
        [b'V', b'O', b'X', b' ', rest @ ..] => vox::read(rest),
        [b'M', b'T', b'S', b'M', rest @ ..] => mts::read(rest),
        [0x1f, 0x8b, ..] => read_nbt(&unpack(flate2::read::GzDecoder::new(bytes), MAX_BYTES)?),
        [0x78, ..] => read_nbt(&unpack(flate2::read::ZlibDecoder::new(bytes), MAX_BYTES)?),
        _ => read_nbt(bytes),
    }
}

fn read_nbt(bytes: &[u8]) -> Result<Imported> {
    ensure!(
        bytes.first() == Some(&nbt::COMPOUND),
        "it is not a .vox, .schem, .schematic, .litematic or .mts file"
    );
    let root = nbt::parse(bytes)?;
    let root = nbt::Fields::of(&root)?;
    let root = root.compound("Schematic").unwrap_or(root);
    if root.has("Regions") {
        litematic::read(root)
    } else if root.has("BlockData")
        || root.compound("Blocks").is_ok()
        || root.has("Version") && root.has("Width") && !root.has("Blocks")
    {
        sponge::read(root)
    } else if root.has("Blocks") {
        mcedit::read(root)
    } else {
        bail!("it is NBT, but not a Sponge or MCEdit schematic or a litematic")
    }
}

/// The files that make up an export, the named one last. The format follows the extension.
pub fn encode(build: &Build, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let single = |bytes| vec![(path.to_owned(), bytes)];
    let files = match written_extension(path)? {
        "schem" => sponge::write(build).map(single),
        "vox" => vox_writer::write(build).map(single),
        "mts" => mts::write(build).map(single),
        "glb" => glb::write(&surface::of(build)?).map(single),
        _ => obj::write(&surface::of(build)?, path),
    };
    files.with_context(|| format!("cannot write {}", path.display()))
}

/// Which of [`WRITE_EXTENSIONS`] a path has.
pub fn written_extension(path: &Path) -> Result<&'static str> {
    let found = WRITE_EXTENSIONS
        .into_iter()
        .find(|known| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known)));
    found.with_context(|| {
        format!("cannot write {}: end its name in .{}", path.display(), WRITE_EXTENSIONS.join(", ."))
    })
}

/// Decompresses, and stops as soon as the result is too large.
fn unpack(decoder: impl std::io::Read, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::io::Read::read_to_end(&mut decoder.take(limit + 1), &mut bytes)
        .context("its compressed data is cut short or damaged")?;
    ensure!(bytes.len() as u64 <= limit, "it unpacks to more than {limit} bytes");
    Ok(bytes)
}

/// Takes values off the front of a file.
struct ByteReader<'a>(&'a [u8]);

impl<'a> ByteReader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).context("it ends too soon")
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        Ok(self.take(N)?.try_into()?)
    }
}

/// The number of cells in a box of a declared size.
fn volume(size: IVec3) -> Result<usize> {
    let cells = size.to_array().into_iter().map(|side| u128::from(side.unsigned_abs())).product::<u128>();
    ensure!(
        cells <= MAX_EDIT_CELLS,
        "its size of {} x {} x {} is more than {MAX_EDIT_CELLS} cells",
        size.x,
        size.y,
        size.z
    );
    Ok(cells as usize)
}

/// The cells of a box from the origin, x fastest and y slowest: the order of Minecraft's formats.
fn cells_yzx(size: IVec3) -> impl Iterator<Item = CellPos> {
    let size = if size.min_element() > 0 { size } else { IVec3::ZERO };
    crate::geometry::position::CellBox::sized(CellPos::default(), size).cells()
}

fn put(writer: &mut BuildWriter, cell: CellPos, block: Block) -> Result<()> {
    writer.set(cell, block);
    ensure!(writer.runs <= MAX_RUNS, "it has more than {MAX_RUNS} runs of cells");
    Ok(())
}

/// Checks a size against the 16 bits that Sponge and Luanti files have for it.
fn short_size(build: &Build) -> Result<[u16; 3]> {
    volume(build.size())?;
    let [x, y, z] = build.size().to_array().map(u16::try_from);
    (|| Some([x.ok()?, y.ok()?, z.ok()?]))().context("this format holds at most 65535 cells each way")
}

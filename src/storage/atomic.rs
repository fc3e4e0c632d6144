//! Writes a file whole or not at all.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Writes beside the path and renames over it, making its folder if need be. A world is never overwritten.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let attempt = || {
        ensure!(!path.is_dir(), "it is a folder");
        ensure!(
            path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case(super::EXTENSION)),
            "that is the name of a world"
        );
        // A device such as /dev/stdout must be written to, not replaced.
        if path.exists() && !path.is_file() {
            return Ok(std::fs::write(path, bytes)?);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // Made as any other file is, since a temporary file's own permissions would shut other users out.
        let mut file = tempfile::Builder::new()
            .prefix(".cubelet-")
            .make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

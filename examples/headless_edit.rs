//! Edits a world with no window and no GPU, and watches its slots: `cargo run --example headless_edit`.

use cubelet::{Headless, Options, Terrain};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, mut options) = (tempfile::tempdir()?, Options::default());
    (options.terrain, options.view_distance) = (Some(Terrain::Flat), 64);
    let mut game = Headless::open(folder.path().join("example.cubelet"), &options)?;

    for line in ["stats", "set 5 0 5 bricks", "walls 10 0 10 16 3 16 oak_planks", "undo 2"] {
        game.run(line)?;
        println!("{line:<34} {} slots are in use", game.run("stats")?["slots_used"]);
    }
    Ok(game.close()?)
}

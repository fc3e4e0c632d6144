//! The world file among other programs and over time: cut short, replaced, protected, shrunk and backed up.

use std::fs::{self, File};
use std::path::Path;
use std::time::SystemTime;

use cubelet::Terrain;
use cubelet::internals::storage::backups;
use cubelet::internals::storage::file::WorldFile;
use cubelet::internals::storage::library::Library;

use crate::running::{Running, ask_once, build_shim};
use crate::support::{Ended, Sandbox, call, cubelet, in_project, tool};

fn count_in(home: &Path, world: &str, cells: &str) -> i64 {
    let mut command = cubelet(home);
    let replies =
        Ended::of(command.args(["run", world, "-", "--json"]), format!("count {cells}").as_bytes()).replies();
    replies[0]["count"].as_i64().unwrap()
}

#[test]
fn a_file_cut_short_is_never_written_to_and_hides_no_sound_section() {
    let home = tempfile::tempdir().unwrap();
    let (path, all) = (home.path().join("w.cubelet"), "0 0 0 127 63 127");
    call(home.path(), "run w.cubelet - --terrain flat --json", &format!("fill {all} stone,dirt,bricks"))
        .replies();
    let sound = fs::read(&path).unwrap();
    for cut in [1, 4096, 5000, sound.len() / 2] {
        fs::write(&path, &sound[..sound.len() - cut]).unwrap();
        let visit = call(home.path(), "run w.cubelet - --json", &format!("count {all}\ntp 9 99 9\ntick 5"));
        assert!(visit.err.contains("damaged") && visit.err.contains("check --repair"), "{}", visit.err);
        for line in ["set 100 0 100 gold_block", "undo", "mark here", "save"] {
            call(home.path(), "run w.cubelet -", line).failed_with(1, "line 1: this world is read-only");
        }
        assert!(fs::read(&path).unwrap() == sound[..sound.len() - cut], "it was written to");

        call(home.path(), &format!("check w.cubelet --repair -o {cut}.cubelet --json"), "").replies();
        let repaired = count_in(home.path(), &format!("{cut}.cubelet"), all);
        assert_eq!(visit.replies()[0]["count"], repaired, "it shows all that a repair would save");
        assert!(cut > 1 || repaired >= 31 * 32768, "one byte costs at most one section");
    }
}

#[test]
fn a_world_that_is_replaced_or_deleted_while_open_goes_on_whole_under_another_name() {
    // In another process, since on Unix our own reading of the file would release its lock.
    for interference in [
        "rm w.cubelet",
        "mv w.cubelet moved.cubelet",
        "cp w.cubelet same && mv same w.cubelet",
        "cp older new && mv new w.cubelet",
        "cp older w.cubelet",
        "cp twin w.cubelet",
        ": >w.cubelet",
    ] {
        let home = tempfile::tempdir().unwrap();
        let (path, far) = (home.path().join("w.cubelet"), "9000 0 0 9063 31 31");
        call(home.path(), "run w.cubelet - --terrain flat --json", "set 0 0 0 stone").replies();
        fs::copy(&path, home.path().join("older")).unwrap();
        // As many edits as the world will have, so that only their cells differ.
        fs::copy(&path, home.path().join("twin")).unwrap();
        call(home.path(), "run ./twin - --json", "set 0 1 0 stone\nset 0 2 0 stone").replies();
        ask_once(home.path(), &format!("fill {far} stone,dirt,bricks"));

        let mut running = Running::start(cubelet(home.path()));
        running.ask("set 1 0 0 stone");
        running.ask("save");
        assert!(tool("sh").current_dir(home.path()).args(["-c", interference]).status().unwrap().success());
        let left = fs::read(&path).ok();
        assert_eq!(running.ask("count 9000 0 0 9023 31 31"), r#"{"count":24576}"#, "{interference}");
        for line in ["set 2 0 0 stone", "save", "set 3 0 0 stone"] {
            running.ask(line);
        }
        let ended = running.finish();
        assert!(ended.code == Some(0) && ended.err.contains("is now in w.rescued.cubelet"), "{}", ended.err);
        assert!(fs::read(&path).ok() == left, "`{interference}`: the other program's file was touched");

        let script = format!("count 0 0 0 9 0 0\ncount {far}\nundo 99");
        let replies = call(home.path(), "run w.rescued.cubelet - --json", &script).replies();
        assert_eq!([&replies[0]["count"], &replies[1]["count"], &replies[2]["steps"]], [4, 65536, 5]);
    }
}

#[test]
fn a_section_that_turns_unreadable_is_rescued_before_it_can_be_overwritten() {
    let home = tempfile::tempdir().unwrap();
    let far = "9024 0 0 9055 31 31";
    ask_once(home.path(), &format!("fill {far} stone,dirt,bricks"));
    let (mut command, trigger) = (cubelet(home.path()), home.path().join("bad sectors"));
    command.env("LD_PRELOAD", build_shim(home.path())).env("UNREADABLE_WHILE", &trigger);
    let mut running = Running::start(command);
    running.ask("places");
    fs::write(trigger, "").unwrap();
    assert_eq!(running.ask("set 9030 5 5 gold_block"), r#"{"changed":1}"#);
    assert!(running.finish().err.contains("The whole world is now in w.rescued.cubelet"));
    assert_eq!(count_in(home.path(), "w.rescued.cubelet", far), 32768);
}

#[test]
fn a_world_never_takes_a_name_with_another_files_journal() {
    let home = tempfile::tempdir().unwrap();
    let (library, path) = (Library::new(home.path().to_owned()), home.path().join("w.cubelet"));
    ask_once(home.path(), "save");
    let journals = ["w copy", "home"].map(|name| home.path().join(format!("{name}.cubelet-journal")));
    journals.iter().for_each(|journal| fs::write(journal, "of a world that was deleted by hand").unwrap());
    library.duplicate(&path).unwrap();
    library.rename(&path, "home").unwrap();
    assert_eq!(journals.map(|journal| journal.exists()), [false; 2]);
}

#[test]
fn closing_a_deleted_world_names_its_new_file_and_a_touch_is_no_replacement() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("set 0 0 0 stone; save");
    assert!(tool("touch").arg(sandbox.path("world.cubelet")).status().unwrap().success());
    sandbox.run("set 1 0 0 stone; save");
    assert_eq!(sandbox.handle.take_notices(), Vec::<String>::new());

    fs::remove_dir_all(sandbox.folder.path()).unwrap();
    assert!(sandbox.handle.close().unwrap_err().to_string().contains("world.rescued.cubelet"));
    assert_eq!(count_in(sandbox.folder.path(), "world.rescued.cubelet", "0 0 0 9 0 0"), 2);
}

#[test]
fn a_read_only_world_can_be_visited() {
    for (protect, allow) in [("444 w.cubelet", "644 w.cubelet"), ("555 .", "755 .")] {
        let home = tempfile::tempdir().unwrap();
        let chmod = |how: &str| tool("chmod").current_dir(home.path()).args(how.split(' ')).status().unwrap();
        ask_once(home.path(), "set 0 99 0 bricks");
        let before = fs::read(home.path().join("w.cubelet")).unwrap();
        assert!(chmod(protect).success());
        let visit = |script: &str| {
            // Permissions bind root too, once it has given up its right to override them.
            let mut command = tool("setpriv");
            if tool("id").arg("-u").output().unwrap().stdout == b"0\n" {
                command.args(["--bounding-set=-dac_override", "--inh-caps=-dac_override"]);
            }
            command.current_dir(home.path()).arg(env!("CARGO_BIN_EXE_cubelet"));
            Ended::of(command.args(["run", "w.cubelet", "-", "--json"]), script.as_bytes())
        };
        let replies = visit("get 0 99 0\ntp 5 99 5\ntick 9\ncopy 0 99 0 1 99 1").replies();
        assert_eq!(replies[0]["block"], "bricks");
        visit("set 0 0 0 glass").failed_with(1, "line 1: this world is read-only");
        assert!(fs::read(home.path().join("w.cubelet")).unwrap() == before && chmod(allow).success());
    }
}

#[test]
fn a_file_shrinks_when_much_of_it_is_free() {
    for is_released in [false, true] {
        let home = tempfile::tempdir().unwrap();
        let path = home.path().join("w.cubelet");
        if is_released {
            fs::copy(in_project("tests/released/world.cubelet"), &path).unwrap();
        }
        ask_once(home.path(), "fill 0 512 0 127 639 127 stone,dirt,bricks,glass");
        let full = fs::metadata(&path).unwrap().len();
        // The new step drops the one that could be redone.
        call(home.path(), "run w.cubelet - --json", "undo\nset 0 500 0 stone").replies();
        assert!(full > 1 << 20 && fs::metadata(&path).unwrap().len() < full / 4);
        assert_eq!(call(home.path(), "check w.cubelet", "").code, Some(0));
    }
}

#[test]
fn saves_ask_the_drive_to_write_its_cache_out() {
    let sandbox = Sandbox::new(Terrain::Void);
    let path = sandbox.path("world.cubelet");
    sandbox.handle.close().unwrap();
    let file = WorldFile::open(&path).unwrap();
    assert_eq!([file.pragma("fullfsync"), file.pragma("synchronous")], [Ok(1), Ok(2)]);
}

#[test]
fn backups_rotate_follow_their_world_and_are_restored_as_worlds() {
    let home = tempfile::tempdir().unwrap();
    let (library, path) = (Library::new(home.path().to_owned()), home.path().join("w.cubelet"));
    let age_backups = || {
        for backup in backups::list(&path) {
            let file = File::options().write(true).open(backup.path).unwrap();
            file.set_modified(SystemTime::now() - backups::INTERVAL * 2).unwrap();
        }
    };
    for x in 0..7 {
        age_backups();
        ask_once(home.path(), &format!("set {x} 500 0 stone"));
        assert_eq!(backups::list(&path).len(), x.min(backups::KEPT));
    }
    let cells = |world: &Path| count_in(home.path(), world.to_str().unwrap(), "0 500 0 99 500 0");
    ask_once(home.path(), "set 7 500 0 stone");
    age_backups();
    ask_once(home.path(), "tick 9");
    let held: Vec<i64> = backups::list(&path).iter().map(|backup| cells(&backup.path)).collect();
    assert_eq!(held, [6, 5, 4, 3], "neither an edit soon after the last backup nor a visit makes one");

    library.rename(&path, "home").unwrap();
    let path = library.path_of("home").unwrap();
    library.restore(&path, &backups::list(&path)[1]).unwrap();
    assert_eq!([cells(&path), cells(&library.path_of("home restored").unwrap())], [8, 5]);
    Library::delete(&path).unwrap();
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn a_rename_may_change_letter_case_alone() {
    let home = tempfile::tempdir().unwrap();
    let library = Library::new(home.path().to_owned());
    let [path, other] = ["home", "other"].map(|name| library.path_of(name).unwrap());
    for world in [&path, &other] {
        cubelet::Headless::open(world, &cubelet::Options::default()).unwrap().close().unwrap();
    }
    // As on a file system that ignores case, the new name already leads to the world.
    std::os::unix::fs::symlink(&path, library.path_of("Home").unwrap()).unwrap();
    library.rename(&path, "Home").unwrap();
    assert!(library.rename(&other, "Home").unwrap_err().to_string().contains("already"));
    let mut names: Vec<String> = library.list().into_iter().map(|listing| listing.name).collect();
    names.sort();
    assert_eq!(names, ["Home", "other"]);
}

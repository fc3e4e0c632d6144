//! The settings file and the key bindings.

use cubelet::internals::settings::Settings;
use cubelet::internals::settings::chord::Chord;
use cubelet::internals::settings::file::SettingsFile;
use cubelet::internals::settings::keyboard::Keyboard;
use cubelet::internals::settings::keys::{ACTIONS, Bindings};

fn key_of(settings: &Settings, action: &str) -> String {
    settings.bindings.key_of(action, &Keyboard::new(false))
}

#[test]
fn a_file_reads_the_same_however_it_was_saved_and_keeps_its_comments() {
    let text = "# Mine\nfov = 90 # wide\nquality = \"High\"\n\n[keys]\njump = [\"ctrl+j\", \"PadNorth\"]\nfly = \"MouseBack\"\n";
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in [
        text.into(),
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("settings.toml");
        std::fs::write(&path, bytes).unwrap();
        let (mut file, mut settings) = SettingsFile::load(path.clone());
        assert_eq!(
            (&file.problems[..], settings.fov, settings.quality, key_of(&settings, "jump").as_str()),
            (&[][..], 90.0, 2, "Ctrl+J")
        );

        (settings.fov, settings.volume) = (80.0, 0.25);
        settings.bindings.rebind(0, "ArrowUp".parse().unwrap());
        file.save(&settings).unwrap();
        assert!(std::fs::read_to_string(&path).unwrap().starts_with("# Mine\nfov = 80 # wide\n"));
        assert_eq!(SettingsFile::load(path).1, settings);
    }
}

#[test]
fn a_bad_value_is_named_with_its_line_the_rest_applies_and_the_file_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (
        folder.path().join("settings.toml"),
        "fov = 500\nvolume = 0.2\nvsync = nope\nveiw_distance = 99\nhints = false\n[keys]\njump = \"Spcae\"\nfly = \"K\"\n",
    );
    std::fs::write(&path, text).unwrap();
    let (mut file, mut settings) = SettingsFile::load(path.clone());
    let expected = [
        "line 1: `fov` must be a number from 10 to 140, not 500",
        "line 3: `vsync = nope`",
        "line 4: there is no setting `veiw_distance`; did you mean `view_distance`?",
        "line 7: `Spcae`",
    ];
    assert!(
        file.problems.len() == 4
            && file.problems.iter().zip(expected).all(|(problem, words)| problem.contains(words)),
        "{:#?}",
        file.problems
    );
    assert_eq!(
        (settings.fov, settings.volume, settings.hints, key_of(&settings, "fly").as_str()),
        (Settings::default().fov, 0.2, false, "K")
    );
    settings.volume = 1.0;
    assert!(file.save(&settings).is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
}

#[test]
fn what_is_left_unclosed_is_named_once_and_the_lines_after_it_apply() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.toml");
    let cases = [
        ("[keys]\njump = [\"Space\",", 3),
        ("[keys]\njump = [\"Space\"", 3),
        ("[keys]\njump = [\"Space]", 3),
        ("[keys]\njump = [ # mine\n  \"Space\",\n\n  \"K\",", 3),
        ("[keys]\njump = [\n  \"Space\",\n  K,\n]", 5),
        ("[keys]\njump = \"Space", 3),
        ("[keys]\njump = 'Space", 3),
        ("[keys]\njump = \"\"\"Space", 3),
        ("[keys]\njump = \'\'\'Space", 3),
        ("[keys]\njump = { key = \"Space\",", 3),
        ("[keys]\njump =", 3),
        ("[keys]\n\"jump = \"K\"", 3),
        ("[keys]\njump = \"K\"\njump = [\n  \"J\",\n]", 4),
        ("[keys]\n[keys]", 3),
        ("[keys]\nvolume = 1", 3),
        ("[keys", 2),
        ("[[keys] # mine", 2),
        ("keys]", 2),
        ("volume = [\n[keys]", 2),
        ("quality = \"\"\"high\n[keys]", 2),
    ];
    for (broken, line) in cases {
        std::fs::write(&path, format!("fov = 90\n{broken}\nfly = \"G\"\nsneak = [\n  \"C\",\n]\n")).unwrap();
        let (SettingsFile { problems, .. }, settings) = SettingsFile::load(path.clone());
        assert!(
            problems.len() == 1 && problems[0].contains(&format!(": line {line}: ")),
            "{broken}: {problems:#?}"
        );
        let applied = (settings.fov, key_of(&settings, "fly") + &key_of(&settings, "sneak"));
        assert_eq!(applied, (90.0, "GC".to_owned()), "{broken}");
    }
}

#[test]
fn no_text_makes_loading_panic_or_hang() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let pieces = [
        "fov", " = ", "90", "\n", "\n", "[keys]", "[", "\"", "\"\"\"", "é", "{", "keys", ".", "#", "jump",
        "nan", "\0",
    ];
    for _ in 0..1500 {
        std::fs::write(
            folder.path().join("s"),
            (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>(),
        )
        .unwrap();
        let fov = SettingsFile::load(folder.path().join("s")).1.fov;
        assert!(fov == 72.0 || fov == 90.0);
    }
}

#[test]
fn the_default_keys_do_not_conflict_and_read_back() {
    let bindings = Bindings::default();
    for &chord in bindings.0.iter().flatten() {
        assert_eq!((bindings.actions_of(chord).count(), chord.to_string().parse()), (1, Ok(chord)));
    }
    let [z, w] = ["Z", "W"].map(|key| key.parse::<Chord>().unwrap().button);
    let keyboard = Keyboard::default();
    assert_eq!(
        [bindings.with_control(z, &keyboard), bindings.alone(z), bindings.with_control(w, &keyboard)]
            .map(|action| action.map(|action| action.name)),
        [Some("undo"), Some("previous_tool"), None]
    );
    assert_eq!(bindings.0.len(), ACTIONS.len());
}

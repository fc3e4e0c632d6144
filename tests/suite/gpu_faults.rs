//! The real program on a Vulkan driver that fails on demand: `tests/drivers/faulty_vulkan.c`.

use std::path::PathBuf;

use serde_json::json;

use crate::pictures::load;
use crate::support::{Ended, in_project, tool};
use crate::window::Desktop;

/// The calls at which a device can be found lost.
const LOSSES: [&str; 3] = ["submit", "wait", "counter"];
const HEADLESS: &str = "run home -";
const WINDOWED: &str = "play home --script - --no-vsync";
const SMALL: &str = "--terrain flat --size 320x240 --view-distance 32";
/// A script sets off the fault by taking a screenshot under this name.
const TRIGGER: &str = "trigger.png";
const RECOVERED: &str = "The GPU failed. Going on with a new device";

/// A desktop whose only Vulkan driver has this fault. There is no OpenGL to fall back on.
fn desktop_with(fault: &str) -> Desktop {
    let mut desktop = Desktop::new();
    let [library, manifest] = ["driver.so", "driver.json"].map(|name| desktop.home.path().join(name));
    let mut compiler = tool("cc");
    compiler.args(["-shared", "-fPIC", "-o"]).arg(&library).arg(in_project("tests/drivers/faulty_vulkan.c"));
    assert!(compiler.arg("-ldl").status().unwrap().success());
    let driver = json!({ "library_path": library, "api_version": "1.3.0" });
    std::fs::write(&manifest, json!({ "file_format_version": "1.0.0", "ICD": driver }).to_string()).unwrap();
    desktop.environment.extend([
        ("VK_ICD_FILENAMES", manifest.into()),
        ("WGPU_BACKEND", "vulkan".into()),
        ("FAULT", fault.into()),
        ("FAULT_TRIGGER", trigger(&desktop).into()),
    ]);
    desktop
}

fn with_lasting(fault: &str) -> Desktop {
    let mut desktop = desktop_with(fault);
    desktop.environment.push(("FAULT_LASTS", "1".into()));
    desktop
}

fn allow_opengl(desktop: &mut Desktop) {
    desktop.environment.push(("WGPU_BACKEND", "vulkan,gl".into()));
}

fn trigger(desktop: &Desktop) -> PathBuf {
    desktop.home.path().join(TRIGGER)
}

fn set_off(desktop: &Desktop) {
    std::fs::write(trigger(desktop), "").unwrap();
}

fn play(desktop: &Desktop, mode: &str, lines: &str) -> Ended {
    let script = lines.replace("; ", "\n");
    Ended::of(&mut desktop.command(&format!("{mode} --json {SMALL}")), script.as_bytes())
}

fn count(desktop: &Desktop, block: &str) -> serde_json::Value {
    desktop.ask("home", &format!("count -9 -1 -9 9 -1 9 {block}"))[0]["count"].clone()
}

#[test]
fn a_script_goes_on_with_a_new_device_that_is_sent_every_slot() {
    for (fault, mode) in LOSSES.into_iter().flat_map(|fault| [(fault, HEADLESS), (fault, WINDOWED)]) {
        let desktop = desktop_with(fault);
        let script = format!(
            "fill -2 0 -9 2 3 -7 bricks; explode 0 1 -7 2; tick 3; frames 2; screenshot {TRIGGER}; frames 2; verify"
        );
        let ended = play(&desktop, mode, &script);
        assert_eq!(ended.replies()[6]["mismatches"], 0, "{fault}, {mode}");
        assert!(
            ended.err.contains(RECOVERED) && !ended.err.contains("panicked"),
            "{fault}, {mode}: {}",
            ended.err
        );
    }
}

#[test]
fn a_screenshot_that_loses_the_device_is_taken_again() {
    let desktop = desktop_with("submit");
    let ended =
        play(&desktop, HEADLESS, &format!("screenshot a.png; screenshot {TRIGGER}; screenshot b.png"));
    assert!(ended.replies().len() == 3 && ended.err.contains(RECOVERED), "{}", ended.err);
    let [before, after] = ["a.png", "b.png"].map(|name| load(&desktop.home.path().join(name)).pixels);
    assert!(before == after);
}

#[test]
fn with_every_device_lost_a_script_saves_and_ends_plainly() {
    for (fault, mode) in LOSSES.into_iter().flat_map(|fault| [(fault, HEADLESS), (fault, WINDOWED)]) {
        let desktop = with_lasting(fault);
        let ended = play(&desktop, mode, &format!("screenshot {TRIGGER}; set 1 -1 1 bricks; frames 3"));
        ended.failed_with(1, "line 3: the GPU failed: the device was lost");
        assert!(!ended.err.contains("panicked"), "{fault}, {mode}: {}", ended.err);
        assert_eq!(count(&desktop, "bricks"), 1, "{fault}, {mode}");
    }
}

#[test]
fn an_adapter_that_keeps_losing_its_device_gives_way_to_the_next() {
    let mut desktop = with_lasting("submit");
    allow_opengl(&mut desktop);
    for mode in [HEADLESS, WINDOWED] {
        _ = std::fs::remove_file(trigger(&desktop));
        let ended = play(&desktop, mode, &format!("frames 1; screenshot {TRIGGER}; frames 2; verify"));
        assert!(ended.replies()[3]["mismatches"] == 0 && ended.err.contains("(Gl)"), "{mode}: {}", ended.err);
    }
}

/// Opens the window, and breaks the block underfoot.
fn launch_and_dig(desktop: &mut Desktop) {
    desktop.ask("home --terrain flat", "fly on; look 0 -89");
    desktop.launch(&format!("play home {SMALL}"), "Playing");
    desktop.act("click 1");
}

#[test]
fn play_goes_on_after_a_lost_device() {
    for fault in LOSSES {
        let mut desktop = desktop_with(fault);
        launch_and_dig(&mut desktop);
        set_off(&desktop);
        // A screenshot is sure to wait for the GPU.
        desktop.xdotool("key F2");
        desktop.expect(RECOVERED);
        desktop.press("4");
        desktop.act("click 3");
        desktop.close();
        assert_eq!(count(&desktop, "bricks"), 1, "{fault}");
    }
}

#[test]
fn with_every_device_lost_play_saves_and_ends_plainly() {
    let mut desktop = with_lasting("submit");
    launch_and_dig(&mut desktop);
    set_off(&desktop);
    desktop.expect("error: the GPU failed: the device was lost");
    assert_eq!((desktop.exit_code(), count(&desktop, "air")), (Some(1), json!(1)));
}

#[test]
fn a_device_that_is_lost_while_quitting_costs_only_the_thumbnail() {
    for fault in LOSSES {
        let mut desktop = desktop_with(fault);
        launch_and_dig(&mut desktop);
        // While paused, nothing is drawn until the thumbnail.
        desktop.press("Escape");
        set_off(&desktop);
        desktop.close();
        assert!(!trigger(&desktop).exists() && count(&desktop, "air") == 1, "{fault}");
    }
}

#[test]
fn a_panic_saves_first() {
    for (fault, mode) in [("memory", HEADLESS), ("image", WINDOWED)] {
        let desktop = desktop_with(fault);
        set_off(&desktop);
        let ended = play(&desktop, mode, "set 1 -1 1 bricks; frames 1");
        assert_eq!(count(&desktop, "bricks"), 1, "{mode}: {}", ended.err);
        ended.failed_with(1, "panicked");
    }
    let mut desktop = desktop_with("image");
    launch_and_dig(&mut desktop);
    set_off(&desktop);
    desktop.expect("panicked");
    assert_eq!((desktop.exit_code(), count(&desktop, "air")), (Some(1), json!(1)));
}

#[test]
fn a_backend_that_cannot_build_the_pipelines_gives_way_to_the_next() {
    let mut desktop = desktop_with("pipeline");
    set_off(&desktop);
    play(&desktop, HEADLESS, "frames 1").failed_with(1, "cannot draw with llvmpipe");
    allow_opengl(&mut desktop);
    for mode in [HEADLESS, WINDOWED] {
        let ended = play(&desktop, mode, "frames 1; verify");
        assert!(
            ended.replies()[1]["mismatches"] == 0 && !ended.err.contains(RECOVERED),
            "{mode}: {}",
            ended.err
        );
    }
}

#[test]
fn a_surface_that_refuses_its_configuration_is_asked_again() {
    for fault in ["swapchain", "surface"] {
        let desktop = desktop_with(fault);
        set_off(&desktop);
        let ended = play(&desktop, WINDOWED, "frames 5; stats");
        assert!(ended.replies()[1]["bytes_uploaded"].as_u64() > Some(0), "{fault}: no frame was drawn");
        assert!(!trigger(&desktop).exists() && !ended.err.contains(RECOVERED), "{fault}: {}", ended.err);
    }
}

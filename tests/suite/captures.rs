//! Captures, their page, `cubelet inspect`, and RenderDoc.

use std::path::Path;

use cubelet::Terrain;
use serde_json::{Value, json};

use crate::support::{Ended, Sandbox, call, tool};

const ONE_EDIT: &str = "look 0 -40; capture @before; set 0 -1 -2 air; capture @edit";

fn manifest(folder: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(folder.join("capture.json")).unwrap()).unwrap()
}

fn changes(manifest: &Value) -> Vec<&Value> {
    manifest["patches"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|patch| patch["records"].as_array().unwrap())
        .filter(|change| change["before"] != change["after"])
        .collect()
}

#[test]
fn a_capture_holds_exactly_the_patches_of_its_edit() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    let uploaded = sandbox.number("look 0 -40; capture @before; stats", "bytes_uploaded");
    let bytes = sandbox.number("set 0 -1 -2 air; capture @edit", "bytes");
    assert_eq!(sandbox.number("stats", "bytes_uploaded") - uploaded, bytes);
    assert!(["frame.png", "depth.png", "slots.png"].iter().all(|name| {
        crate::pictures::load(&sandbox.path("edit").join(name))
            .pixels
            .windows(2)
            .any(|pair| pair[0] != pair[1])
    }));

    let (home, manifest) = (sandbox.folder.path(), manifest(&sandbox.path("edit")));
    let difference = call(home, "inspect before edit --json", "").replies().remove(0);
    assert_eq!(difference["slots"].as_array().unwrap().iter().collect::<Vec<_>>(), changes(&manifest));
    let floor =
        changes(&manifest).into_iter().find(|change| change["after"]["cell"] == json!([0, 30, 30])).unwrap();
    assert_eq!(
        [&floor["after"]["facing"], &floor["after"]["occlusion"]],
        [&json!("up"), &json!([3, 3, 3, 3])]
    );
    assert_eq!(
        call(home, &format!("inspect edit --slot {} --json", floor["slot"]), "").replies()[0]["record"],
        floor["after"]
    );
    assert_eq!(call(home, "inspect edit --json", "").replies()[0]["bytes"], bytes);
    assert_eq!(sandbox.run("look 0 -90; tp 0.5 0 -1.5; slot")["slot"], floor["slot"]);
}

#[test]
fn inspect_finds_each_planted_fault() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run(ONE_EDIT);
    let (sound, slots) =
        (manifest(&sandbox.path("edit")), std::fs::read(sandbox.path("edit/slots.bin")).unwrap());
    let planted = |change: &dyn Fn(&mut Value, &mut Vec<u8>)| {
        let (mut manifest, mut slots) = (sound.clone(), slots.clone());
        change(&mut manifest, &mut slots);
        std::fs::write(sandbox.path("edit/capture.json"), manifest.to_string())
            .and(std::fs::write(sandbox.path("edit/slots.bin"), slots))
            .unwrap();
        call(sandbox.folder.path(), "inspect edit", "")
    };
    assert_eq!(planted(&|_, _| ()).code, Some(0));
    planted(&|manifest, _| manifest["owners"][0]["slots"] = json!([])).failed_with(1, "leaked");
    planted(&|manifest, _| manifest["owners"].as_array_mut().unwrap().push(sound["owners"][1].clone()))
        .failed_with(1, "doubly owned");
    planted(&|_, slots| slots[5] ^= 1).failed_with(1, "1 slots are stale, the first being slot 0");
    planted(&|_, slots| *slots.last_mut().unwrap() = 1).failed_with(1, "stale");
    planted(&|_, slots| slots.truncate(1000)).failed_with(1, "slots.bin is damaged");
    planted(&|manifest, _| manifest["allocated"] = json!([[4_000_000_000_u32, 4_000_000_000_u32]]))
        .failed_with(1, "capture.json is damaged");
    planted(&|manifest, _| *manifest = json!({})).failed_with(1, "capture.json is damaged");
    call(sandbox.folder.path(), "inspect nowhere", "").failed_with(1, "nowhere");
}

#[test]
fn hovering_a_slot_in_the_page_shows_its_record_and_its_place() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("look 0 0; frames 1; set 0 1 -3 bricks; capture @edit");
    let slot = sandbox.number("slot", "slot");
    // The page is copied away from its folder, and a pointer is moved over the map.
    let hover = format!(
        "<script>const box = map.getBoundingClientRect(), zoom = box.width / ROW;
        map.dispatchEvent(new MouseEvent('mousemove', {{ clientX: box.left + ({slot} % ROW + 0.5) * zoom + 0.5, clientY: box.top + (Math.floor({slot} / ROW) + 0.5) * zoom + 0.5 }}));
        const {{ x, y, width, height }} = $('chosen').getBBox();
        document.title = JSON.stringify([$('record').textContent, x < 0 && x + width > 0 && y < 0 && y + height > 0 && width < 0.6]);</script>"
    );
    std::fs::write(
        sandbox.path("alone.html"),
        std::fs::read_to_string(sandbox.path("edit/index.html")).unwrap() + &hover,
    )
    .unwrap();
    let mut browser = tool(&std::env::var("CUBELET_BROWSER").unwrap_or("chromium".to_owned()));
    browser.args("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom".split(' '));
    // Chromium's sandbox does not work for root.
    let is_root = tool("id").arg("-u").output().unwrap().stdout == b"0\n";
    browser
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    let page = Ended::of(browser.arg(format!("file://{}", sandbox.path("alone.html").display())), b"");
    let title = page
        .out
        .split_once("<title>")
        .and_then(|(_, rest)| rest.split_once("</title>"))
        .unwrap_or_else(|| panic!("{}", page.err))
        .0;
    let (record, is_in_the_middle): (String, bool) = serde_json::from_str(title).unwrap();
    assert!(
        record.starts_with(&format!("slot {slot},"))
            && record.contains("after:  1x1 bricks facing south at 0 1 29")
            && is_in_the_middle,
        "{title}"
    );
}

/// The text of each element with some `name` in a stretch of RenderDoc's XML.
fn values<'a>(xml: &'a str, name: &str) -> Vec<&'a str> {
    xml.split(&format!(" name=\"{name}\""))
        .skip(1)
        .filter_map(|rest| Some(rest.split_once('>')?.1.split_once('<')?.0))
        .collect()
}

#[test]
#[ignore = "needs RenderDoc; scripts/test runs it where the distribution has it"]
fn renderdoc_sees_the_same_copies_as_the_capture() {
    let home = tempfile::tempdir().unwrap();
    let program = crate::support::cubelet(home.path());
    let mut renderdoc = tool("renderdoccmd");
    renderdoc
        .current_dir(home.path())
        .envs(program.get_envs().filter_map(|(name, value)| Some((name, value?))))
        .args(["capture", "-w", "-d", "."])
        .arg(program.get_program());
    std::fs::write(
        home.path().join("script"),
        ONE_EDIT.replace("capture @before", "frames 1").replace("; ", "\n").replace('@', ""),
    )
    .unwrap();
    let ended = Ended::of(
        renderdoc.args("run w.cubelet script --terrain flat --size 320x180 --view-distance 40".split(' ')),
        b"",
    );
    assert!(home.path().join("edit/frame.rdc").exists(), "{}{}", ended.out, ended.err);
    Ended::of(
        tool("renderdoccmd")
            .current_dir(home.path())
            .args("convert -f edit/frame.rdc -o frame.xml -c xml".split(' ')),
        b"",
    );

    let xml = std::fs::read_to_string(home.path().join("frame.xml")).unwrap();
    let calls = |name: &'static str| {
        xml.split("<chunk ")
            .filter(move |chunk| chunk.split('>').next().unwrap().contains(&format!("name=\"{name}\"")))
    };
    let named = |label: &str| {
        calls("vkSetDebugUtilsObjectNameEXT")
            .filter(|call| values(call, "ObjectName") == [label])
            .flat_map(|call| values(call, "Object"))
            .collect::<Vec<_>>()
    };
    let copies =
        calls("vkCmdCopyBuffer").filter(|call| named("slots").contains(&values(call, "destBuffer")[0]));
    let copies: Vec<Value> = copies
        .map(|call| json!(["dstOffset", "size"].map(|field| values(call, field)[0].parse::<u64>().unwrap())))
        .collect();
    let patches: Vec<Value> = manifest(&home.path().join("edit"))["patches"]
        .as_array()
        .unwrap()
        .iter()
        .map(|patch| json!([patch["offset"], patch["size"]]))
        .collect();
    assert!(!patches.is_empty() && !named("opaque").is_empty() && xml.contains(">world<"));
    assert_eq!(copies, patches);
    assert!(
        calls("vkCmdCopyImageToBuffer").count() == 0 && named("read-back").is_empty(),
        "our own read-backs are not in the frame"
    );
}

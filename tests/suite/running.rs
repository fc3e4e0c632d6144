//! The real program at work on `w.cubelet`, for the tests that interfere with it.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Output, Stdio};

use crate::support::{Ended, call, in_project, tool};

/// The real program, reading commands from a pipe.
pub struct Running(pub Child, pub BufReader<ChildStdout>);

impl Running {
    pub fn start(mut command: Command) -> Self {
        let mut child = command
            .args("run w.cubelet - --json --terrain flat".split(' '))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Self(child, output)
    }

    pub fn send(&mut self, lines: &str) {
        writeln!(self.0.stdin.as_mut().unwrap(), "{lines}").unwrap();
    }

    pub fn ask(&mut self, line: &str) -> String {
        self.send(line);
        self.1.by_ref().lines().next().expect("it has ended").unwrap()
    }

    /// Ends its input, and waits for it.
    pub fn finish(mut self) -> Ended {
        drop(self.0.stdin.take());
        let Output { status, stderr, .. } = self.0.wait_with_output().unwrap();
        let out = std::io::read_to_string(self.1).unwrap();
        Ended { code: status.code(), out, err: String::from_utf8_lossy(&stderr).into_owned() }
    }

    pub fn signal(&self, name: &str) {
        assert!(
            tool("sh").args(["-c", &format!("kill -{name} {}", self.0.id())]).status().unwrap().success()
        );
    }
}

pub fn ask_once(home: &Path, line: &str) -> serde_json::Value {
    call(home, "run w.cubelet - --json", line).replies().remove(0)
}

/// Builds the library that makes the disk misbehave when it is preloaded.
pub fn build_shim(folder: &Path) -> PathBuf {
    let shim = folder.join("disk.so");
    let mut compiler = tool("cc");
    compiler.args(["-shared", "-fPIC", "-o"]).arg(&shim).arg(in_project("tests/faults/disk.c")).arg("-ldl");
    assert!(compiler.status().unwrap().success());
    shim
}

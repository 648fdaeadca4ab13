//! Runs the built command in a folder of its own.

use std::path::PathBuf;
use std::process::{Command, Output};

pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Plants a fault.
    #[track_caller]
    pub fn replace(&self, name: &str, right: &str, wrong: &str) {
        let text = self.text(name);
        assert!(text.contains(right), "{name} has no {right}");
        self.write(name, text.replacen(right, wrong, 1));
    }

    /// The names in the folder, sorted.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Makes a file from elsewhere appear in the folder, so that calls hold no paths with spaces.
    pub fn link(&self, name: &str, target: impl AsRef<std::path::Path>) {
        std::os::unix::fs::symlink(std::path::absolute(target).unwrap(), self.path(name)).unwrap();
    }

    /// `line` is split at spaces. Its first word is the program; `ricemill` is the built one.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let mut command = Command::new(if program == "ricemill" {
            env!("CARGO_BIN_EXE_ricemill")
        } else {
            program
        });
        command.args(words).current_dir(self.0.path()).env_remove("MAKEFLAGS");
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap_or_else(|error| panic!("{line}: {error}"))
    }

    /// The standard output of a call that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let Output { status, stdout, stderr } = self.run(line);
        let stdout = String::from_utf8_lossy(&stdout).into_owned();
        assert!(status.success(), "{line}\n{stdout}{}", String::from_utf8_lossy(&stderr));
        stdout
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// The call must exit with `status`, and say `message` on standard error.
    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, message: &str) {
        let output = self.run(line);
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && stderr.contains(message),
            "{line}\n{}: {stderr}",
            output.status
        );
    }
}

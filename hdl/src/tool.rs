//! Running outside tools, such as Verilator or Yosys, on generated files.

use crate::GeneratedFile;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The Debian package of each tool whose package has another name.
const PACKAGES: &[(&str, &str)] =
    &[("sta", "opensta"), ("vvp", "iverilog"), ("yosys-smtbmc", "yosys"), ("aec", "libaec-tools")];

/// Lines of a failed tool's output that an error shows.
const LOG_LINES: usize = 25;

/// An outside tool that is missing or has failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ToolError {
    /// It is not on the PATH.
    #[error("{0} is not on the PATH: install it (on Debian or Ubuntu: apt-get install {package})", package = package(.0))]
    Missing(String),
    /// It ran and failed.
    #[error("{tool} failed:\n{log}")]
    #[non_exhaustive]
    Failed {
        /// Its name.
        tool: String,
        /// The end of what it printed.
        log: String,
    },
    /// Its files could not be written or read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

fn package(tool: &str) -> &str {
    PACKAGES.iter().find(|(known, _)| *known == tool).map_or(tool, |(_, package)| package)
}

impl ToolError {
    /// `tool` has failed, and this is what it printed.
    #[doc(hidden)]
    pub fn failed(tool: &str, log: &str) -> Self {
        let lines: Vec<&str> = log.trim_end().lines().collect();
        Self::Failed {
            tool: tool.to_owned(),
            log: lines[lines.len().saturating_sub(LOG_LINES)..].join("\n"),
        }
    }
}

/// Where `tool` is on the PATH.
#[doc(hidden)]
pub fn find(tool: &str) -> Result<PathBuf, ToolError> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let found =
        std::env::split_paths(&folders).map(|folder| folder.join(tool)).find(|path| path.is_file());
    Ok(std::path::absolute(found.ok_or_else(|| ToolError::Missing(tool.to_owned()))?)?)
}

/// A temporary folder to run tools in. It is removed when dropped.
#[doc(hidden)]
pub struct Workshop(tempfile::TempDir);

impl Workshop {
    /// A new folder that holds `files`.
    pub fn new<'a>(files: impl IntoIterator<Item = &'a GeneratedFile>) -> Result<Self, ToolError> {
        let workshop = Self(tempfile::Builder::new().prefix("ricemill-").tempdir()?);
        files.into_iter().try_for_each(|file| workshop.write(&file.path, &file.text))?;
        Ok(workshop)
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Adds a file, and the folders that lead to it.
    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> io::Result<()> {
        let path = self.path().join(path);
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        std::fs::write(path, contents)
    }

    /// Runs `tool` in the folder. Returns its standard output, then its standard error.
    pub fn run(
        &self,
        tool: &str,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<String, ToolError> {
        let mut command = Command::new(find(tool)?);
        // A make that runs us must not pass its job server on.
        command
            .args(arguments)
            .current_dir(self.path())
            .stdin(Stdio::null())
            .env_remove("MAKEFLAGS");
        let output = command.output()?;
        let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() { Ok(log) } else { Err(ToolError::failed(tool, &log)) }
    }
}

//! Where a result is written: standard output, or a file that is replaced only once it is whole.

use std::{
    fs::{self, File},
    io::{self, IsTerminal, Seek, Write},
    path::{Path, PathBuf},
};

use anyhow::Context;

use super::progress;

/// A result being written. If it is dropped without `finish`, a file stays as it was.
pub(super) struct Destination {
    /// What messages call it.
    name: String,
    target: WriteTarget,
}

enum WriteTarget {
    StandardOutput {
        is_terminal: bool,
    },
    /// A device or a named pipe, which cannot be replaced.
    Special(File),
    /// A regular file, and the draft of its next content. The draft has no name, so not even a
    /// killed process leaves it behind.
    Regular {
        path: PathBuf,
        draft: File,
    },
}

impl Destination {
    pub fn standard_output() -> Self {
        let target = WriteTarget::StandardOutput { is_terminal: io::stdout().is_terminal() };
        Self { name: "standard output".to_owned(), target }
    }

    /// Fails now, before any work is done, if the file cannot be written.
    pub fn file(path: &Path) -> anyhow::Result<Self> {
        let name = path.display().to_string();
        let target = open_file(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, target })
    }

    /// Makes the result final.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        if let WriteTarget::Regular { path, draft } = &self.target {
            replace(path, draft).map_err(|error| self.with_name(error))?;
        }
        Ok(())
    }

    /// Adds to `error` what was being written, and keeps its kind.
    fn with_name(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.target {
            WriteTarget::StandardOutput { is_terminal } => {
                if *is_terminal {
                    progress::hide();
                }
                io::stdout().write(bytes)
            }
            WriteTarget::Special(file) => file.write(bytes),
            WriteTarget::Regular { draft, .. } => draft.write(bytes),
        };
        written.map_err(|error| self.with_name(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        if let WriteTarget::StandardOutput { .. } = self.target {
            io::stdout().flush().map_err(|error| self.with_name(error))?;
        }
        Ok(())
    }
}

fn open_file(path: &Path) -> io::Result<WriteTarget> {
    // Opening for appending changes nothing, and shows whether we may write.
    let path = match File::options().append(true).open(path) {
        Ok(file) if !file.metadata()?.is_file() => return Ok(WriteTarget::Special(file)),
        // A link stays a link: it is the file behind it that is replaced.
        Ok(_) => fs::canonicalize(path)?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => std::path::absolute(path)?,
        Err(error) => return Err(error),
    };
    let draft = tempfile::tempfile_in(directory_of(&path))?;
    Ok(WriteTarget::Regular { path, draft })
}

/// Copies `draft` into a new file beside `path`, and renames that over `path` in one step.
fn replace(path: &Path, mut draft: &File) -> io::Result<()> {
    // The crate would make the file private. This gives it the permissions of any new file.
    let create = |path: &Path| File::create_new(path);
    let mut builder = tempfile::Builder::new();
    let mut copy = builder.prefix(".spanquote-").make_in(directory_of(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        copy.as_file().set_permissions(old.permissions())?;
    }
    draft.rewind()?;
    io::copy(&mut draft, copy.as_file_mut())?;
    copy.as_file().sync_all()?;
    copy.persist(path)?;
    Ok(())
}

fn directory_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

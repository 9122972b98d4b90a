//! Where a result goes, and in what form.

use std::{
    fs::{self, File},
    io::{self, IsTerminal, Seek, Write},
    path::{Path, PathBuf},
};

use anyhow::Context;
use clap::{
    ValueEnum,
    builder::{PossibleValuesParser, TypedValueParser},
};

use super::{exit::WrongUsage, progress};
use crate::formats::results::Style;

/// The last two are links to whatever file the shell has opened, which is not ours to replace.
const STANDARD_OUTPUT: [&str; 3] = ["-", "/dev/stdout", "/dev/fd/1"];
/// Extensions that promise a form which we do not write.
const FOREIGN: [&str; 9] = ["geojson", "html", "json", "ods", "pdf", "png", "tsv", "xls", "xlsx"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    Table,
    Csv,
    Jsonl,
    Svg,
}

/// The options of a command that writes rows or, if it `DRAWS`, a picture.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs<const DRAWS: bool = false> {
    /// The form of the result [default: by the extension of --output, else table on a terminal and
    /// csv in a pipe]
    #[arg(long, value_parser = formats(DRAWS))]
    format: Option<Format>,

    /// Write to this file, replacing it only once the result is whole
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn formats(draws: bool) -> impl TypedValueParser<Value = Format> {
    let offered = Format::value_variants().iter().filter(|&&format| draws || format != Format::Svg);
    PossibleValuesParser::new(offered.filter_map(Format::to_possible_value))
        .try_map(|name| Format::from_str(&name, false))
}

/// What a command that can draw is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Rows(Style),
    Picture,
}

impl OutputArgs<false> {
    pub fn open(&self, inputs: &[&Path]) -> anyhow::Result<(Output, Style)> {
        self.spare(inputs)?;
        match self.form()? {
            Form::Rows(style) => Ok((Output::open(self.path())?, style)),
            Form::Picture => Err(WrongUsage("only plan and curve draw an SVG".to_owned()).into()),
        }
    }
}

impl OutputArgs<true> {
    pub fn open(&self, inputs: &[&Path]) -> anyhow::Result<(Output, Form)> {
        self.spare(inputs)?;
        let form = self.form()?;
        Ok((Output::open(self.path())?, form))
    }
}

impl<const DRAWS: bool> OutputArgs<DRAWS> {
    fn path(&self) -> Option<&Path> {
        let is_standard = |path| STANDARD_OUTPUT.map(Path::new).contains(&path);
        self.output.as_deref().filter(|&path| !is_standard(path))
    }

    /// Refuses to replace a file that the command reads.
    fn spare(&self, inputs: &[&Path]) -> Result<(), WrongUsage> {
        let target = self.path().and_then(|path| fs::canonicalize(path).ok());
        let target = target.filter(|target| target.is_file());
        let is_target = |input: &&&Path| target.is_some() && fs::canonicalize(input).ok() == target;
        inputs.iter().find(is_target).map_or(Ok(()), |input| {
            let input = input.display();
            Err(WrongUsage(format!("--output would replace {input}, which is read; name another")))
        })
    }

    fn form(&self) -> Result<Form, WrongUsage> {
        Ok(match self.format.map_or_else(|| self.default_format(), Ok)? {
            Format::Table => Form::Rows(Style::Aligned),
            Format::Csv => Form::Rows(Style::Csv),
            Format::Jsonl => Form::Rows(Style::JsonLines),
            Format::Svg => Form::Picture,
        })
    }

    fn default_format(&self) -> Result<Format, WrongUsage> {
        let Some(path) = self.path() else {
            return Ok(if io::stdout().is_terminal() { Format::Table } else { Format::Csv });
        };
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "txt" => Ok(Format::Table),
            "jsonl" | "ndjson" => Ok(Format::Jsonl),
            "svg" => Ok(Format::Svg),
            extension if FOREIGN.contains(&extension) => Err(WrongUsage(format!(
                "cannot write a .{extension} file; end the name in {}, or give --format",
                if DRAWS { ".csv, .jsonl, .txt or .svg" } else { ".csv, .jsonl or .txt" }
            ))),
            _ => Ok(Format::Csv),
        }
    }
}

/// A result being written. Dropped without `finish`, it leaves a file as it was.
pub(super) struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Standard,
    /// A device or a named pipe, which cannot be replaced.
    Direct(File),
    /// The draft has no name, so not even a killed process leaves it behind.
    Replace {
        draft: File,
        target: PathBuf,
    },
}

impl Output {
    /// Fails now, before the work, if the file cannot be written.
    fn open(path: Option<&Path>) -> anyhow::Result<Self> {
        let Some(path) = path else {
            return Ok(Self { name: "standard output".to_owned(), sink: Sink::Standard });
        };
        let name = path.display().to_string();
        let sink = Sink::open(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, sink })
    }

    /// Says in a failed write's error what was being written. Its kind stays.
    fn explain(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        match &self.sink {
            Sink::Replace { draft, target } => replace(target, draft).map_err(|e| self.explain(e)),
            Sink::Standard | Sink::Direct(_) => Ok(()),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.sink {
            Sink::Standard => {
                if io::stdout().is_terminal() {
                    progress::hide();
                }
                io::stdout().write(bytes)
            }
            Sink::Direct(file) | Sink::Replace { draft: file, .. } => file.write(bytes),
        };
        written.map_err(|error| self.explain(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        match self.sink {
            Sink::Standard => io::stdout().flush().map_err(|error| self.explain(error)),
            Sink::Direct(_) | Sink::Replace { .. } => Ok(()),
        }
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        let target = match File::options().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Direct(file)),
            // A link stays a link: it is the file behind it that is replaced.
            Ok(_) => fs::canonicalize(path)?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => std::path::absolute(path)?,
            Err(error) => return Err(error),
        };
        Ok(Self::Replace { draft: tempfile::tempfile_in(directory_of(&target))?, target })
    }
}

fn replace(target: &Path, mut draft: &File) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    // Unlike a temporary file's, these are the permissions that any new file gets.
    let create = |path: &Path| File::create_new(path);
    let mut whole = builder.prefix(".spanquote-").make_in(directory_of(target), create)?;
    if let Ok(old) = fs::metadata(target) {
        whole.as_file().set_permissions(old.permissions())?;
    }
    draft.rewind()?;
    io::copy(&mut draft, whole.as_file_mut())?;
    whole.as_file().sync_all()?;
    whole.persist(target)?;
    Ok(())
}

fn directory_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

//! A value read from files, and read again when they change.

use std::{fs, path::PathBuf, sync::Arc, thread, time::Duration};

use tokio::sync::watch;

use super::SettingError;

/// Comparing contents on a timer also sees a Kubernetes Secret change, which swaps a symlink.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// A file, and the option that names it.
#[derive(Clone)]
pub(super) struct Source {
    pub option: &'static str,
    pub path: PathBuf,
}

impl Source {
    pub fn error(&self, cause: impl std::fmt::Display) -> SettingError {
        SettingError::new(format!("{} {}", self.option, self.path.display()), cause)
    }
}

/// A source with what it holds now.
pub(super) type Content<'a> = (&'a Source, Vec<u8>);

pub(super) struct Watched<T>(watch::Receiver<Arc<T>>);

impl<T: Send + Sync + 'static> Watched<T> {
    /// Fails if the files are bad now. If they turn bad later, the last good value stays.
    pub fn new(
        sources: Vec<Source>,
        parse: fn(&[Content]) -> Result<T, SettingError>,
    ) -> Result<Self, SettingError> {
        let contents = read(&sources)?;
        let (sender, receiver) = watch::channel(Arc::new(parse(&contents)?));
        let mut seen = bytes_of(&contents);
        thread::spawn(move || {
            while !sender.is_closed() {
                thread::sleep(LOOK_EVERY);
                let contents = read(&sources);
                let now = contents.as_deref().map(bytes_of).unwrap_or_default();
                if now == seen {
                    continue;
                }
                seen = now;
                match contents.and_then(|contents| parse(&contents)) {
                    Ok(value) => {
                        sender.send_replace(Arc::new(value));
                        tracing::info!(option = sources[0].option, "reloaded");
                    }
                    Err(error) => {
                        tracing::warn!(%error, "not reloaded: the earlier content stays in force")
                    }
                }
            }
        });
        Ok(Self(receiver))
    }

    pub fn current(&self) -> Arc<T> {
        self.0.borrow().clone()
    }
}

fn read(sources: &[Source]) -> Result<Vec<Content<'_>>, SettingError> {
    let read = |source: &Source| fs::read(&source.path).map_err(|error| source.error(error));
    sources.iter().map(|source| Ok((source, read(source)?))).collect()
}

fn bytes_of(contents: &[Content]) -> Vec<Vec<u8>> {
    contents.iter().map(|(_, bytes)| bytes.clone()).collect()
}

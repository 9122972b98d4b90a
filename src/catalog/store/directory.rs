//! Opens a store in a local directory, and does there what `object_store` leaves undone.

use std::{fs, io, path::Path, thread, time::Duration};

use object_store::local::LocalFileSystem;

use super::{key::Folder, options::OpenError};

/// A staging file that has not been written to for this long belongs to no live replica.
const STALE_AFTER: Duration = Duration::from_secs(15 * 60);

/// Creates the directory if it is missing, and keeps it clear of stale staging files from now on.
pub(super) fn open(root: &Path) -> Result<LocalFileSystem, OpenError> {
    let root = std::path::absolute(root)?;
    create_folders(&root)?;
    let objects = LocalFileSystem::new_with_prefix(&root)?.with_fsync(true);

    // The files that a crash leaves are still fresh at the restart, so one sweep would not do.
    thread::Builder::new().name("spanquote-sweep".into()).spawn(move || {
        loop {
            let until_next_sweep = remove_stale_files(&root);
            thread::sleep(until_next_sweep);
        }
    })?;
    Ok(objects)
}

fn create_folders(root: &Path) -> io::Result<()> {
    let missing_count = root.ancestors().take_while(|folder| !folder.exists()).count();
    fs::create_dir_all(root)?;
    for parent in root.ancestors().skip(1).take(missing_count) {
        sync_folder(parent)?;
    }
    for folder in Folder::ALL {
        // A store that takes no writes must still open. Its first load will say what is wrong.
        if fs::create_dir(root.join(folder.name())).is_ok() {
            sync_folder(root)?;
        }
    }
    Ok(())
}

/// Makes a folder's entries survive a power cut. Only Unix has a way to do that.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { fs::File::open(folder)?.sync_all() } else { Ok(()) }
}

/// Removes the staging files that are stale, and tells how soon the next one can be.
fn remove_stale_files(root: &Path) -> Duration {
    let mut until_next = STALE_AFTER;
    for folder in Folder::ALL {
        let Ok(entries) = fs::read_dir(root.join(folder.name())) else { continue };
        for entry in entries.flatten().filter(is_staging_file) {
            let age = age_of(&entry).unwrap_or_default();
            if age < STALE_AFTER {
                until_next = until_next.min(STALE_AFTER - age);
            } else if fs::remove_file(entry.path()).is_ok() {
                tracing::info!(path = ?entry.path(), "removed a staging file left by a crash");
            }
        }
    }
    until_next
}

/// `object_store` writes to `NAME#N` first, and a crash leaves that file behind.
fn is_staging_file(entry: &fs::DirEntry) -> bool {
    let file_name = entry.file_name();
    let parts = file_name.to_str().and_then(|name| name.split_once('#'));
    parts.is_some_and(|(_, number)| number.parse::<u64>().is_ok())
}

fn age_of(entry: &fs::DirEntry) -> Option<Duration> {
    let modified = entry.metadata().ok()?.modified().ok()?;
    modified.elapsed().ok()
}

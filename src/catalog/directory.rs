//! What a store in a local directory needs beyond `object_store`.

use std::{fs, io, path::Path, thread, time::Duration};

use super::store::FOLDERS;

/// A staging file that has not been written to for this long belongs to no live replica.
const STALE_AFTER: Duration = Duration::from_secs(15 * 60);

/// Creates `root` and its folders durably, and keeps them clear of stale staging files from now on.
pub(super) fn prepare(root: &Path) -> io::Result<()> {
    let root = std::path::absolute(root)?;
    let missing = root.ancestors().take_while(|folder| !folder.exists()).count();
    fs::create_dir_all(&root)?;
    root.ancestors().skip(1).take(missing).try_for_each(sync)?;
    for folder in FOLDERS {
        // A store that takes no writes must still open, and its first load will say what is wrong.
        if fs::create_dir(root.join(folder)).is_ok() {
            sync(&root)?;
        }
    }

    // The files of a crash are still fresh at the restart, so one sweep would not do.
    thread::Builder::new().name("spanquote-sweep".into()).spawn(move || {
        loop {
            thread::sleep(sweep(&root));
        }
    })?;
    Ok(())
}

/// Makes a folder's entries survive a power cut. Only Unix has a way to.
pub(super) fn sync(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { fs::File::open(folder)?.sync_all() } else { Ok(()) }
}

/// A write goes to `NAME#N` first, and a crash leaves that file behind. Removes those that are
/// stale, and tells how soon the next can be.
fn sweep(root: &Path) -> Duration {
    let mut next = STALE_AFTER;
    let entries = FOLDERS.iter().flat_map(|folder| fs::read_dir(root.join(folder))).flatten();
    for entry in entries.flatten().filter(is_staging) {
        let modified = entry.metadata().and_then(|meta| meta.modified());
        let age = modified.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default();
        if age < STALE_AFTER {
            next = next.min(STALE_AFTER - age);
        } else if fs::remove_file(entry.path()).is_ok() {
            tracing::info!(path = ?entry.path(), "removed a staging file left by a crash");
        }
    }
    next
}

fn is_staging(entry: &fs::DirEntry) -> bool {
    let name = entry.file_name();
    let parts = name.to_str().and_then(|name| name.split_once('#'));
    parts.is_some_and(|(_, number)| number.parse::<u64>().is_ok())
}

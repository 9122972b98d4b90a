//! Keeps `proto/generated` in step with the proto.
//!
//! What is generated from the proto is committed, because building the generators would add about
//! a tenth to everybody's first build. An ordinary build only checks that it is up to date, and one
//! with the feature `_compile-proto` writes it again.

#[cfg(feature = "_compile-proto")]
#[path = "proto/generator.rs"]
mod generator;

use std::{error::Error, fs};

const PROTO: &str = "proto/spanquote/v1/spanquote.proto";
const GENERATED: &str = "proto/generated";
/// The file there that holds the checksum of the proto that the others were generated from.
const CHECKSUM_FILE: &str = "proto.crc32";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");

    // Git may have given the proto either kind of line ending.
    let proto = fs::read_to_string(PROTO)?.replace("\r\n", "\n");
    let checksum = format!("{:08x}", crc32fast::hash(proto.as_bytes()));

    #[cfg(feature = "_compile-proto")]
    {
        for (name, content) in generator::generate(PROTO)? {
            write_if_changed(name, &content)?;
        }
        write_if_changed(CHECKSUM_FILE, format!("{checksum}\n").as_bytes())?;
    }

    if fs::read_to_string(format!("{GENERATED}/{CHECKSUM_FILE}"))?.trim() != checksum {
        let remedy = "run `cargo check --features _compile-proto`";
        return Err(format!("{GENERATED} does not match {PROTO}; {remedy}").into());
    }
    Ok(())
}

/// A file that is right already keeps its time, so that cargo builds nothing again.
#[cfg(feature = "_compile-proto")]
fn write_if_changed(name: &str, content: &[u8]) -> std::io::Result<()> {
    let path = format!("{GENERATED}/{name}");
    if fs::read(&path).is_ok_and(|old_content| old_content == content) {
        return Ok(());
    }
    fs::write(path, content)
}

//! What the objects of every format have in common.
//!
//! An object starts with a preamble: eight bytes that tell its kind, the number of its format, and
//! a checksum of those two. So a damaged number is never taken for a newer format. The format's own
//! fields follow, and then a checksum of everything so far.

use bytes::{Buf, BufMut};

use crate::catalog::error::{CatalogError, StoredObject};

pub(super) const PREAMBLE_BYTES: usize = 16;
pub(super) const CHECKSUM_BYTES: usize = 4;
pub(super) const DIGEST_BYTES: usize = 32;

/// Why an object cannot be read.
pub(super) enum BadObject {
    Damaged(&'static str),
    TooNew { format: u32 },
}

impl BadObject {
    pub fn about(self, object: StoredObject) -> CatalogError {
        match self {
            Self::Damaged(cause) => CatalogError::Damaged(object, cause),
            Self::TooNew { format } => CatalogError::TooNew(object, format),
        }
    }
}

/// Puts a preamble before `fields`, and a checksum after them.
pub(super) fn wrap(magic: &[u8; 8], format: u32, fields: &[u8]) -> Vec<u8> {
    let mut bytes = magic.to_vec();
    bytes.put_u32_le(format);
    bytes.put_u32_le(crc32fast::hash(&bytes));
    bytes.put_slice(fields);
    bytes.put_u32_le(crc32fast::hash(&bytes));
    bytes
}

/// The number of an object's format, which is at least 1.
pub(super) fn read_format(object: &[u8], magic: &[u8; 8]) -> Result<u32, BadObject> {
    let preamble = verify_checksum(object, PREAMBLE_BYTES)?;
    let Some(mut number) = preamble.strip_prefix(magic) else {
        return Err(BadObject::Damaged("it is of another kind"));
    };
    match number.get_u32_le() {
        0 => Err(BadObject::Damaged("it has no format")),
        format => Ok(format),
    }
}

/// The fields that [`wrap`] was given, where its result had `wrapped_bytes` in all.
pub(super) fn read_fields(object: &[u8], wrapped_bytes: usize) -> Result<&[u8], BadObject> {
    let checked = verify_checksum(object, wrapped_bytes)?;
    Ok(&checked[PREAMBLE_BYTES..])
}

/// Takes a SHA-256 digest off the front of `fields`, which must be long enough.
pub(super) fn take_digest(fields: &mut &[u8]) -> [u8; DIGEST_BYTES] {
    let mut digest = [0; DIGEST_BYTES];
    fields.copy_to_slice(&mut digest);
    digest
}

/// The first `length` bytes of `object` must end in a checksum. Returns the bytes before it.
fn verify_checksum(object: &[u8], length: usize) -> Result<&[u8], BadObject> {
    let start = object.get(..length).ok_or(BadObject::Damaged("it is cut short"))?;
    let (checked, mut checksum) = start.split_at(length - CHECKSUM_BYTES);
    if crc32fast::hash(checked) != checksum.get_u32_le() {
        return Err(BadObject::Damaged("its checksum fails"));
    }
    Ok(checked)
}

/// Every copy of `bytes` with one bit flipped, every cut of it, and a copy with one byte too many.
#[cfg(test)]
pub(super) fn damaged_copies(bytes: &[u8]) -> Vec<Vec<u8>> {
    let mut copies = vec![[bytes, &[0]].concat()];
    for index in 0..bytes.len() {
        copies.push(bytes[..index].to_vec());
        for bit in 0..8 {
            let mut flipped = bytes.to_vec();
            flipped[index] ^= 1 << bit;
            copies.push(flipped);
        }
    }
    copies
}

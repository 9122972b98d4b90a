//! The five bytes that gRPC puts before every message.

use crate::api::transport::PREFIX_BYTES;

#[derive(Clone, Copy)]
pub(super) struct MessagePrefix {
    /// 0 for a plain message and 1 for a compressed one. Anything else is an error.
    pub compressed_flag: u8,
    /// The bytes of the message that follows.
    pub length: usize,
}

impl MessagePrefix {
    /// The prefix at the start of `bytes`, if all of it is there.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let &[compressed_flag, length @ ..] = bytes.first_chunk::<PREFIX_BYTES>()?;
        Some(Self { compressed_flag, length: u32::from_be_bytes(length) as usize })
    }

    /// The prefix of a plain message.
    pub fn plain(length: u32) -> [u8; PREFIX_BYTES] {
        let mut prefix = [0; PREFIX_BYTES];
        prefix[1..].copy_from_slice(&length.to_be_bytes());
        prefix
    }
}

//! Files in and out: contest text, tables and pictures.

pub(crate) mod contest;

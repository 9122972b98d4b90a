//! The messages and stubs that `proto/generator.rs` generates from the proto.

#![allow(clippy::all, clippy::unwrap_used)]

include!("../../proto/generated/messages.rs");
include!("../../proto/generated/stubs.rs");

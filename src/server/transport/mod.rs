//! From sockets to tonic's services and back, directly over `h2`.
//!
//! tonic's own server cannot see inside a stream. This one knows when a message starts, so it can
//! reserve memory first; and when a client has stopped reading, so it can free that memory.

mod arrivals;
mod call;
mod connection;
mod inbox;
mod outbox;

pub(super) use connection::serve;

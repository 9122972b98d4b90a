//! Facts and settings of the transport that the server and the client share.

use std::time::Duration;

/// gRPC's prefix on every message: a flag that says "compressed", and a length.
pub const PREFIX_BYTES: usize = 5;
/// What one stream may have sent and not yet had read.
pub const STREAM_WINDOW: u32 = 256 << 10;
/// h2 closes a connection whose small unread frames outweigh half of this window, which a
/// paused stream of one-bid messages soon does unless the window is as large as can be.
pub const CONNECTION_WINDOW: u32 = i32::MAX as u32;
/// The rate that both ends try to keep up over a long link, which is two gigabits a second.
pub const BYTES_PER_MICROSECOND: u128 = 250;
/// Each frame takes a system call to write. This holds one of our client's requests in columns,
/// unless it has road prices.
pub const MAX_FRAME: u32 = 128 << 10;
/// How often a ping asks whether the peer is still there.
pub const PING_INTERVAL: Duration = Duration::from_secs(15);
/// How long connecting, TLS and the HTTP/2 preface may take.
pub const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);

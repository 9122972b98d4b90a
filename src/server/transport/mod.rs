//! Carries gRPC calls between sockets and tonic's services, directly over `h2`.
//!
//! tonic's own server is built on hyper, which does not poll a response whose client has stopped
//! reading, and so cannot end that one stream. This transport can.
//!
//! `connection` accepts streams, and gives each a task in `call`. There a request's bytes pass
//! through `frames` and `request` to the service, and its answers through `response` to the client.
//! `window` decides how far a client may send ahead. `docs/protocol.md` tells what clients see.

mod call;
mod connection;
mod frames;
mod gzip;
mod headers;
mod not_grpc;
mod prefix;
mod request;
mod response;
mod window;

pub(super) use connection::Transport;

//! The HTTP API and the buyers' page: a second port of the same server.
//!
//! A request passes through these files in this order:
//!
//! 1. `connection` speaks HTTP/1.1 or HTTP/2.
//! 2. `dispatch` refuses other origins (`origin`), finds the route (`routes`), admits the call as
//!    the gRPC port does, and takes the whole body (`body`).
//! 3. One of the `handlers` reads the body's `fields`, and runs the job that the command of the
//!    same name runs. It does so on a thread of its own, and reserves its `memory` in the budget.
//! 4. `reply` sends the result as fast as the client reads it.
//!
//! `openapi` describes the same list of routes that `dispatch` serves.

mod activity;
mod body;
mod call;
mod connection;
mod dispatch;
mod endpoint;
mod error;
mod fields;
mod handlers;
mod media;
mod memory;
mod openapi;
mod origin;
mod page;
mod query;
mod reply;
mod routes;
mod rows;
mod rows_reply;
mod settings;
mod upload;

use std::sync::Arc;

use futures_util::FutureExt;
pub(crate) use settings::HttpSettings;

use self::dispatch::Site;
use crate::server::{Server, SettingError};

/// Adds the port of `--http-listen` to `server`, if that option is set.
pub(crate) fn add_port(server: &mut Server, settings: HttpSettings) -> Result<(), SettingError> {
    let Some(address) = settings.http_listen else { return Ok(()) };
    let site = Arc::new(Site::new(server.shared(), settings));
    let serve = move |accepted| connection::serve(accepted, site.clone()).boxed();
    server.add_http_port(address, serve)?;
    Ok(())
}

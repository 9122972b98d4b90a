//! The files that the binary carries: the page, the example tender, and the OpenAPI document.

use std::sync::Arc;

use bytes::Bytes;
use tonic::Code;

use crate::web::{
    call::HttpCall, endpoint::HandlerResult, error::HttpError, media::MediaType, page,
    reply::HttpReply,
};

/// What the page loads for "Try the example".
const EXAMPLE_FILES: &[(&str, &[u8])] = &[
    ("towns.csv", include_bytes!("../../../examples/tender/towns.csv")),
    ("regions.csv", include_bytes!("../../../examples/tender/regions.csv")),
    ("bids.csv", include_bytes!("../../../examples/tender/bids.csv")),
];

pub(in crate::web) async fn index(_: Arc<HttpCall>) -> HandlerResult {
    file_named("index.html", page::FILES)
}

pub(in crate::web) async fn page_file(call: Arc<HttpCall>) -> HandlerResult {
    file_named(&call.request.path_parameter, page::FILES)
}

pub(in crate::web) async fn example_file(call: Arc<HttpCall>) -> HandlerResult {
    file_named(&call.request.path_parameter, EXAMPLE_FILES)
}

pub(in crate::web) async fn openapi(call: Arc<HttpCall>) -> HandlerResult {
    Ok(HttpReply::new(MediaType::Json.content_type(), [call.site.openapi.clone()]))
}

fn file_named(wanted: &str, files: &'static [(&str, &[u8])]) -> HandlerResult {
    let Some(&(name, content)) = files.iter().find(|&&(name, _)| name == wanted) else {
        return Err(HttpError::new(Code::NotFound, "there is no such file"));
    };
    let content_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => MediaType::Svg.content_type(),
        Some("csv") => MediaType::Csv.content_type(),
        _ => "application/octet-stream",
    };
    Ok(HttpReply::new(content_type, [Bytes::from_static(content)]))
}

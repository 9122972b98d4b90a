//! A bucket's error response, reduced to its status and its error code.
//!
//! The rest of the body must reach neither clients nor the log: Amazon's can repeat the request's
//! session token.

use std::fmt;

use futures_util::StreamExt;
use http::{HeaderMap, StatusCode};
use object_store::client::HttpResponseBody;

/// How much of a body is searched for the code, which stands near its start.
const MAX_BODY_BYTES: usize = 4096;
const MAX_CODE_BYTES: usize = 64;

#[derive(Debug)]
pub(super) struct BucketRefusal {
    pub status: StatusCode,
    /// Such as `SlowDown`. It is empty if the bucket gave none.
    pub code: String,
}

impl BucketRefusal {
    pub async fn read(status: StatusCode, headers: &HeaderMap, body: HttpResponseBody) -> Self {
        let body = read_start_of(body).await;
        let azure_code = headers.get("x-ms-error-code").and_then(|code| code.to_str().ok());
        let code = azure_code.or_else(|| code_in_xml(&body)).filter(|code| is_plain_code(code));
        Self { status, code: code.unwrap_or_default().into() }
    }

    /// Whether this is an ordinary answer about an object, which `object_store` must see as such.
    pub fn is_about_object(&self) -> bool {
        match self.status {
            StatusCode::NOT_FOUND | StatusCode::NOT_MODIFIED | StatusCode::PRECONDITION_FAILED => {
                true
            }
            // Azure says "exists" with a 409. S3's 409 means that two writes collided.
            StatusCode::CONFLICT => self.code == "BlobAlreadyExists",
            _ => false,
        }
    }

    /// Whether the same request may succeed a moment later.
    pub fn is_temporary(&self) -> bool {
        match self.status {
            StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS => true,
            StatusCode::CONFLICT => !self.is_about_object(),
            StatusCode::BAD_REQUEST => self.code == "RequestTimeout",
            StatusCode::NOT_IMPLEMENTED => false,
            status => status.is_server_error(),
        }
    }

    fn hint(&self) -> Option<&'static str> {
        match self.status {
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => Some(
                "check the server's keys, and its rights to get, put, delete and list (without \
                 ListBucket, S3 answers 403 in place of \"not found\")",
            ),
            StatusCode::MOVED_PERMANENTLY => Some("check that AWS_REGION is the bucket's region"),
            _ => None,
        }
    }
}

impl fmt::Display for BucketRefusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "it answered {}", self.status)?;
        if !self.code.is_empty() {
            write!(f, " ({})", self.code)?;
        }
        if let Some(hint) = self.hint() {
            write!(f, "; {hint}")?;
        }
        Ok(())
    }
}

impl std::error::Error for BucketRefusal {}

async fn read_start_of(body: HttpResponseBody) -> String {
    let mut chunks = body.bytes_stream();
    let mut start = Vec::new();
    while start.len() < MAX_BODY_BYTES
        && let Some(Ok(chunk)) = chunks.next().await
    {
        start.extend_from_slice(&chunk);
    }
    String::from_utf8_lossy(&start).into_owned()
}

fn code_in_xml(body: &str) -> Option<&str> {
    let (_, after_tag) = body.split_once("<Code>")?;
    let (code, _) = after_tag.split_once("</Code>")?;
    Some(code)
}

fn is_plain_code(code: &str) -> bool {
    code.len() <= MAX_CODE_BYTES && code.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

//! Replies to visitors that do not speak gRPC, such as a browser or a probe on the wrong port.

use std::{io, time::Duration};

use bytes::Bytes;
use h2::{RecvStream, server::SendResponse};
use http::{
    HeaderValue, Method, Request, Response, StatusCode,
    header::{ALLOW, CONTENT_TYPE},
};
use tokio::{
    io::{AsyncRead, AsyncWrite, AsyncWriteExt},
    time::timeout,
};

use super::headers;

const EXPLANATION: &str = "\
This is spanquote's gRPC port. It takes POST with application/grpc over HTTP/2.
The page and the JSON API are on the port of --http-listen.
/livez, /readyz and /metrics are on the port of --admin-listen.
";
const PLAIN_TEXT: &str = "text/plain; charset=utf-8";
/// How long a client of HTTP/1 gets to take the reply and close its end.
const HTTP1_TIMEOUT: Duration = Duration::from_secs(2);

/// The HTTP status for a request that is no gRPC call. gRPC's own errors come with the status 200,
/// which such a visitor would take for success.
pub(super) fn refusal_of(request: &Request<RecvStream>) -> Option<StatusCode> {
    if request.method() != Method::POST {
        Some(StatusCode::METHOD_NOT_ALLOWED)
    } else if !headers::is_grpc(request.headers()) {
        Some(StatusCode::UNSUPPORTED_MEDIA_TYPE)
    } else {
        None
    }
}

/// Fails only if the client has gone.
pub(super) fn reply_over_http2(
    mut respond: SendResponse<Bytes>,
    method: &Method,
    status: StatusCode,
) -> Result<(), h2::Error> {
    let mut response = Response::new(());
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(PLAIN_TEXT));
    response.headers_mut().insert(ALLOW, HeaderValue::from_static("POST"));

    let has_body = method != Method::HEAD;
    let mut body = respond.send_response(response, !has_body)?;
    if has_body {
        body.send_data(Bytes::from_static(EXPLANATION.as_bytes()), true)?;
    }
    Ok(())
}

/// Answers whatever the client asks, and closes the connection.
pub(super) async fn reply_over_http1(
    mut socket: impl AsyncRead + AsyncWrite + Unpin,
) -> io::Result<()> {
    let reply = format!(
        "HTTP/1.1 505 HTTP Version Not Supported\r\n\
         content-type: {PLAIN_TEXT}\r\n\
         content-length: {}\r\n\
         connection: close\r\n\r\n{EXPLANATION}",
        EXPLANATION.len()
    );
    let exchange = async {
        socket.write_all(reply.as_bytes()).await?;
        socket.shutdown().await?;
        // Closing a socket with unread bytes would reset it, and could lose the reply.
        tokio::io::copy(&mut socket, &mut tokio::io::sink()).await?;
        Ok(())
    };
    timeout(HTTP1_TIMEOUT, exchange).await?
}

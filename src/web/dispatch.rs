//! One request, from its headers to its reply: the guards, the route, admission, and the handler.

use std::{net::IpAddr, sync::Arc};

use axum::{
    Router,
    extract::{FromRequestParts, RawPathParams, Request},
    response::Response,
    routing::{MethodFilter, on},
};
use http::{
    HeaderMap, HeaderName, HeaderValue, Method, StatusCode,
    header::{self, CONTENT_DISPOSITION},
    request::Parts,
};
use hyper::body::Incoming;
use tonic::{Code, Status};
use tower::ServiceExt;

use super::{
    activity::Activity,
    body::{self, LingeringBody},
    call::{HttpCall, ParsedRequest, SiteState},
    endpoint::{Endpoint, HandlerResult},
    error::HttpError,
    media::{self, MediaType},
    openapi, origin,
    query::QueryPairs,
    reply::{Holdings, HttpReply, INSTANCE_HEADER, WARNINGS_HEADER},
    routes,
    settings::HttpSettings,
};
use crate::server::{Access, CallRecord, Permit, Shared};

/// The label in the metrics for a request that no route takes.
const NO_ROUTE: &str = "http_other";

/// The page runs only its own scripts and styles, talks only to this server, cannot be framed, and
/// cannot turn text into markup.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self' blob: data:; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'; require-trusted-types-for 'script'";

/// Every reply has these.
const FIXED_HEADERS: [(HeaderName, &str); 6] = [
    (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::CACHE_CONTROL, "no-store"),
    (HeaderName::from_static("cross-origin-opener-policy"), "same-origin"),
    (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
];

/// All that the HTTP port serves.
pub(super) struct Site {
    pub state: Arc<SiteState>,
    router: Router,
}

/// What a request knows of its connection.
#[derive(Clone)]
pub(super) struct Peer {
    pub local_ip: IpAddr,
    pub is_over_limit: bool,
    pub activity: Activity,
}

impl Site {
    pub fn new(shared: Arc<Shared>, settings: HttpSettings) -> Self {
        let endpoints = routes::all();
        let openapi = openapi::document(&endpoints).into();
        let state = Arc::new(SiteState { shared, settings, openapi });

        let handler_for = |endpoint: Endpoint| {
            let state = state.clone();
            let endpoint = Arc::new(endpoint);
            move |request| serve(state, endpoint, request)
        };
        let mut router = Router::new();
        for endpoint in endpoints {
            let method = MethodFilter::try_from(endpoint.method.clone());
            let method = method.expect("routes have standard methods");
            router = router.route(endpoint.path, on(method, handler_for(endpoint)));
        }
        // Only a caller with a token learns which routes do not exist.
        let no_method = Endpoint::new(Method::GET, "", NO_ROUTE, no_such_method);
        let no_route = Endpoint::new(Method::GET, "", NO_ROUTE, no_such_route);
        let router = router
            .method_not_allowed_fallback(handler_for(no_method.needs(Access::Read)))
            .fallback(handler_for(no_route.needs(Access::Read)));
        Self { state, router }
    }

    pub async fn answer(self: Arc<Self>, request: Request<Incoming>, peer: Peer) -> Response {
        let (mut head, body) = request.into_parts();
        let body = axum::body::Body::new(LingeringBody::new(body, &head.headers));

        let settings = &self.state.settings;
        let foreign_origin = origin::check_host(settings, &head, peer.local_ip)
            .and_then(|()| origin::check_origin(settings, &head));
        let mut response = match &foreign_origin {
            Err(refusal) => {
                CallRecord::start(&self.state.shared, NO_ROUTE, Access::Anonymous).finish(refusal);
                let reply = HttpError::from(refusal.clone()).into_reply(Vec::new());
                self.send_at_once(reply, &peer)
            }
            Ok(Some(_)) if origin::is_preflight(&head) => {
                self.send_at_once(HttpReply::no_content(), &peer)
            }
            Ok(_) => {
                head.extensions.insert(peer);
                let request = Request::from_parts(head, body);
                let Ok(response) = self.router.clone().oneshot(request).await;
                response
            }
        };

        for (name, value) in FIXED_HEADERS {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        if let Ok(Some(allowed_origin)) = foreign_origin {
            origin::allow_reading(allowed_origin, response.headers_mut());
        }
        response
    }

    fn send_at_once(&self, reply: HttpReply, peer: &Peer) -> Response {
        reply.send(self.state.shared.clone(), Holdings::new(&peer.activity))
    }
}

async fn no_such_route(_: Arc<HttpCall>) -> HandlerResult {
    Err(HttpError::new(Code::NotFound, "there is no such route; openapi.json lists them"))
}

async fn no_such_method(_: Arc<HttpCall>) -> HandlerResult {
    let detail = "this route does not take that method; the header Allow lists those that it takes";
    Err(HttpError::new(Code::Unimplemented, detail))
}

/// Answers a request whose route is known, and counts it.
async fn serve(state: Arc<SiteState>, endpoint: Arc<Endpoint>, request: Request) -> Response {
    let shared = state.shared.clone();
    let (mut head, body) = request.into_parts();
    let peer: Peer = head.extensions.remove().expect("`Site::answer` adds the peer");
    let mut holdings = Holdings::new(&peer.activity);
    let record = CallRecord::start(&shared, endpoint.name, endpoint.access);

    let call = match admit(state, &endpoint, head, &peer).await {
        Ok(call) => call,
        Err(error) => {
            record.finish(&error.for_log());
            return error.into_reply(Vec::new()).send(shared, holdings);
        }
    };
    // If the client leaves, this future is dropped, and the guard tells the call's thread to stop.
    let _cancel_on_drop = call.cancelled.clone().drop_guard();
    let result = tokio::select! {
        biased;
        result = run(&call, &endpoint, body) => result,
        stopping = shared.lifecycle.cutoff(endpoint.access) => Err(stopping.into()),
    };

    let mut reply = match result {
        Ok(reply) => {
            record.finish(&Status::ok(""));
            reply
        }
        Err(error) => {
            record.finish(&error.for_log());
            error.into_reply(call.warnings())
        }
    };
    if endpoint.is_in_api() {
        describe_reply(&call, &endpoint, reply.status, &mut reply.headers);
    }
    let reply_memory = call.memory.split_off(reply.len()).await;
    holdings.keep(call.permit.clone(), reply_memory);
    reply.send(shared, holdings)
}

/// Admits the call as the gRPC port would, and reads all of the request but its body.
async fn admit(
    state: Arc<SiteState>,
    endpoint: &Endpoint,
    mut head: Parts,
    peer: &Peer,
) -> Result<Arc<HttpCall>, HttpError> {
    let permit =
        Permit::acquire(&state.shared, endpoint.access, &head.headers, peer.is_over_limit).await?;

    let mut query = QueryPairs::default();
    if endpoint.is_in_api() {
        query = QueryPairs::parse(head.uri.query().unwrap_or_default(), &endpoint.query)?;
    }
    let request = ParsedRequest {
        path_parameter: path_parameter(&mut head).await,
        query,
        media_type: media_type(endpoint, &head.headers)?,
        headers: head.headers,
    };
    Ok(Arc::new(HttpCall::new(state, permit, request)))
}

/// No route has more than one parameter in its path. One that is not UTF-8 is taken as empty, and
/// so it names nothing.
async fn path_parameter(head: &mut Parts) -> String {
    let parameters = RawPathParams::from_request_parts(head, &()).await.ok();
    let first = parameters.iter().flatten().next();
    first.map(|(_, value)| value.to_owned()).unwrap_or_default()
}

fn media_type(endpoint: &Endpoint, headers: &HeaderMap) -> Result<MediaType, HttpError> {
    let Some(shape) = &endpoint.gives else { return Ok(MediaType::Json) };
    media::choose(headers, shape.media_types).ok_or_else(|| {
        let offered: Vec<_> = shape.media_types.iter().map(|offer| offer.name()).collect();
        let detail = format!("this route gives only {}; put one in Accept", offered.join(", "));
        HttpError::bad_input(detail).with_http_status(StatusCode::NOT_ACCEPTABLE)
    })
}

async fn run(call: &Arc<HttpCall>, endpoint: &Endpoint, body: axum::body::Body) -> HandlerResult {
    if endpoint.takes.is_some() {
        let max_bytes = call.site.settings.max_http_body;
        call.set_body(body::receive(body, max_bytes, call.shared(), &call.memory).await?);
    }
    (endpoint.handler)(call.clone()).await
}

/// Adds what a file has no place for: its instance, the count of warnings, and a name to save it as.
fn describe_reply(
    call: &HttpCall,
    endpoint: &Endpoint,
    status: StatusCode,
    headers: &mut HeaderMap,
) {
    let header_value = |text: String| HeaderValue::try_from(text).expect("the text is plain ASCII");
    if let Some(id) = call.instance_id() {
        headers.insert(INSTANCE_HEADER, header_value(id.to_string()));
    }
    headers.insert(WARNINGS_HEADER, call.warnings().len().into());

    let media_type = call.request.media_type;
    if status == StatusCode::OK && media_type != MediaType::Json {
        let rows = endpoint.gives.as_ref().and_then(|shape| shape.rows);
        let stem = rows.map_or("instances", |rows| rows.key());
        let disposition = format!("attachment; filename=\"{stem}.{}\"", media_type.extension());
        headers.insert(CONTENT_DISPOSITION, header_value(disposition));
    }
}

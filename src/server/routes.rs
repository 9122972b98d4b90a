//! Which service takes a call, and under what rules.

use std::convert::Infallible;

use futures_util::{FutureExt, future::BoxFuture};
use http::{Request, Response};
use tonic::{body::Body, codec::CompressionEncoding};
use tonic_health::pb::health_server::{Health, HealthServer};

use super::{auth::Access, service::Service};
use crate::api::{self, pb::quote_service_server::QuoteServiceServer};

#[derive(Clone, Copy)]
enum Target {
    Quotes,
    Health,
    Reflection,
    ReflectionAlpha,
}

#[derive(Clone, Copy)]
pub(super) struct Route {
    target: Target,
    /// The call's label in metrics and logs.
    pub method: &'static str,
    pub access: Access,
    /// Whether the client may be silent between messages for as long as it likes.
    pub may_idle: bool,
}

impl Route {
    pub fn of(path: &str) -> Self {
        use Access::{Open, Read, Write};
        use Target::{Health, Quotes, Reflection, ReflectionAlpha};

        const QUOTE_METHODS: [(&str, Access, bool); 9] = [
            ("LoadInstance", Write, false),
            ("UploadInstance", Write, false),
            ("DeleteInstance", Write, false),
            ("QuoteStream", Read, true),
            ("RankBids", Read, true),
            ("GetInstance", Read, false),
            ("ListInstances", Read, false),
            ("GetPlan", Read, false),
            ("GetCostCurve", Read, false),
        ];
        let (service, method) = path.rsplit_once('/').unwrap_or_default();
        let known = QUOTE_METHODS.into_iter().find(|&(name, ..)| name == method);
        let (target, (method, access, may_idle)) = match (service, known) {
            ("/spanquote.v1.QuoteService", Some(rules)) => (Quotes, rules),
            ("/grpc.health.v1.Health", _) => (Health, ("Health", Open, false)),
            ("/grpc.reflection.v1.ServerReflection", _) => (Reflection, ("Reflection", Open, true)),
            ("/grpc.reflection.v1alpha.ServerReflection", _) => {
                (ReflectionAlpha, ("Reflection", Open, true))
            }
            // A call that nobody has listed above is closed to all but a write token.
            _ => (Quotes, ("Other", Write, false)),
        };
        Self { target, method, access, may_idle }
    }
}

type Handler = Box<dyn Fn(Request<Body>) -> BoxFuture<'static, Response<Body>> + Send + Sync>;

/// tonic's services, in the order of [`Target`].
pub(super) struct Services([Handler; 4]);

impl Services {
    pub fn new(service: Service, health: HealthServer<impl Health>) -> Self {
        // The transport has limited and unpacked each message by the time that tonic sees it.
        let gzip = CompressionEncoding::Gzip;
        let quotes = QuoteServiceServer::new(service).max_decoding_message_size(usize::MAX);
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(api::DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let compiled_in = "the descriptors are compiled in";
        Self([
            handler(quotes.accept_compressed(gzip)),
            handler(health.accept_compressed(gzip)),
            handler(reflection().build_v1().expect(compiled_in).accept_compressed(gzip)),
            handler(reflection().build_v1alpha().expect(compiled_in).accept_compressed(gzip)),
        ])
    }

    pub fn call(&self, route: Route, request: Request<Body>) -> BoxFuture<'static, Response<Body>> {
        self.0[route.target as usize](request)
    }
}

/// A generated service is always ready, and never fails but with a status in its response.
fn handler<S>(service: S) -> Handler
where
    S: tower::Service<Request<Body>, Response = Response<Body>, Error = Infallible>,
    S: Clone + Send + Sync + 'static,
    S::Future: Send,
{
    Box::new(move |request| service.clone().call(request).map(|Ok(response)| response).boxed())
}

//! All that is said about one route: who may call it, what answers it, and what it takes and gives.

use std::sync::Arc;

use futures_util::{FutureExt, future::BoxFuture};
use http::Method;
use utoipa::{
    IntoParams, ToSchema,
    openapi::{
        RefOr, Schema,
        path::{Parameter, ParameterIn},
    },
};

use super::{call::HttpCall, error::HttpError, media::MediaType, reply::HttpReply, rows::RowKind};
use crate::server::Access;

pub(super) type HandlerResult = Result<HttpReply, HttpError>;
type BoxedHandler = Box<dyn Fn(Arc<HttpCall>) -> BoxFuture<'static, HandlerResult> + Send + Sync>;

pub(super) struct Endpoint {
    pub method: Method,
    pub path: &'static str,
    /// The route's label in the metrics and the log.
    pub name: &'static str,
    pub handler: BoxedHandler,
    pub access: Access,
    pub summary: &'static str,
    /// Any other query parameter is refused.
    pub query: Vec<Parameter>,
    /// The body of a route that takes none is never read.
    pub takes: Option<RequestShape>,
    /// A route without this gives no JSON: it gives a file of the page, or nothing.
    pub gives: Option<ReplyShape>,
}

pub(super) struct RequestShape {
    /// The fields of the body, as a JSON object or as a form.
    pub fields: NamedSchema,
    /// Whether the body may also be a bare file of bids.
    pub may_be_file: bool,
}

pub(super) struct ReplyShape {
    pub json: NamedSchema,
    /// The rows that the JSON object holds besides the fields of `json`.
    pub rows: Option<RowKind>,
    /// The first is the default.
    pub media_types: &'static [MediaType],
}

/// The schema of a type, and those of the types that it refers to.
pub(super) struct NamedSchema {
    pub name: String,
    pub schema: RefOr<Schema>,
    pub referred: Vec<(String, RefOr<Schema>)>,
}

impl NamedSchema {
    pub fn of<T: ToSchema>() -> Self {
        let mut referred = Vec::new();
        T::schemas(&mut referred);
        Self { name: T::name().into_owned(), schema: T::schema(), referred }
    }
}

impl Endpoint {
    /// A route that needs a write token, until [`needs`](Self::needs) says otherwise.
    pub fn new<F>(
        method: Method,
        path: &'static str,
        name: &'static str,
        handler: fn(Arc<HttpCall>) -> F,
    ) -> Self
    where
        F: Future<Output = HandlerResult> + Send + 'static,
    {
        Self {
            method,
            path,
            name,
            handler: Box::new(move |call| handler(call).boxed()),
            access: Access::Write,
            summary: "",
            query: Vec::new(),
            takes: None,
            gives: None,
        }
    }

    pub fn needs(self, access: Access) -> Self {
        Self { access, ..self }
    }

    pub fn summary(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    pub fn query<T: IntoParams>(mut self) -> Self {
        self.query.extend(T::into_params(|| Some(ParameterIn::Query)));
        self
    }

    pub fn takes<T: ToSchema>(self) -> Self {
        let shape = RequestShape { fields: NamedSchema::of::<T>(), may_be_file: false };
        Self { takes: Some(shape), ..self }
    }

    pub fn takes_file_or<T: ToSchema>(self) -> Self {
        let shape = RequestShape { fields: NamedSchema::of::<T>(), may_be_file: true };
        Self { takes: Some(shape), ..self }
    }

    pub fn gives<T: ToSchema>(self, media_types: &'static [MediaType]) -> Self {
        let shape = ReplyShape { json: NamedSchema::of::<T>(), rows: None, media_types };
        Self { gives: Some(shape), ..self }
    }

    pub fn gives_rows<T: ToSchema>(self, rows: RowKind, media_types: &'static [MediaType]) -> Self {
        let shape = ReplyShape { json: NamedSchema::of::<T>(), rows: Some(rows), media_types };
        Self { gives: Some(shape), ..self }
    }

    /// The other routes are the page and its files, which browsers ask for in their own way.
    pub fn is_in_api(&self) -> bool {
        self.path.starts_with("/v1/")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_that_does_not_say_who_may_call_it_needs_a_write_token() {
        let handler = |_| async { Ok(HttpReply::no_content()) };
        let endpoint = Endpoint::new(Method::GET, "/v1/new", "http_new", handler);
        assert_eq!(endpoint.access, Access::Write);
    }
}

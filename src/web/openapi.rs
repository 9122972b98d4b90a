//! The OpenAPI 3.1 document, made from the routes and from the types that their handlers use.

use http::Method;
use utoipa::openapi::{
    Array, Components, Content, HeaderBuilder, HttpMethod, InfoBuilder, KnownFormat, ObjectBuilder,
    OpenApiBuilder, Paths, Ref, RefOr, Required, ResponseBuilder, Schema, SchemaFormat, Server,
    Type,
    path::{Operation, OperationBuilder, Parameter, ParameterBuilder, ParameterIn},
    request_body::{RequestBody, RequestBodyBuilder},
    schema::AdditionalProperties,
    security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme},
};

use super::{
    endpoint::{Endpoint, NamedSchema, ReplyShape, RequestShape},
    error::{PROBLEM_JSON, ProblemDetails},
    media::MediaType,
};
use crate::server::Access;

const DESCRIPTION: &str = "Quotes the cheapest way to give every town an airport, or a road to \
    one. Amounts of money and lengths are read exactly from a number or a string, and are written \
    as strings.";
const SECURITY_SCHEME: &str = "token";

/// Any call can fail in these ways.
const ERRORS: [(&str, &str); 10] = [
    ("400", "The input is bad."),
    ("401", "The server needs a valid token."),
    ("403", "The route needs a write token, or the request has another origin or host."),
    ("404", "There is no such instance."),
    ("406", "The route gives no format that `Accept` allows."),
    ("408", "The body came too slowly."),
    ("409", "The name is in use, the instance still has names, or no plan meets the cap."),
    ("413", "The request is past a limit, which `detail` names."),
    ("500", "Stored bytes are damaged."),
    ("503", "The server is busy or stopping. Retry after `Retry-After` seconds."),
];

/// The document for `endpoints`, as JSON.
pub(super) fn document(endpoints: &[Endpoint]) -> String {
    let mut components = Components::new();
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    components.add_security_scheme(SECURITY_SCHEME, bearer);

    let mut paths = Paths::new();
    for endpoint in endpoints.iter().filter(|endpoint| endpoint.is_in_api()) {
        let method = match endpoint.method {
            Method::GET => HttpMethod::Get,
            Method::POST => HttpMethod::Post,
            Method::DELETE => HttpMethod::Delete,
            _ => unreachable!("a new method must be added to this list"),
        };
        paths.add_path_operation(endpoint.path, vec![method], operation(endpoint, &mut components));
    }

    let info = InfoBuilder::new()
        .title("spanquote")
        .version(env!("CARGO_PKG_VERSION"))
        .description(Some(DESCRIPTION));
    let document = OpenApiBuilder::new()
        .info(info)
        // The routes are beside the document, whatever prefix a proxy puts before both.
        .servers(Some([Server::new(".")]))
        .paths(paths)
        .components(Some(components));
    document.build().to_pretty_json().expect("the document has only text for keys")
}

fn operation(endpoint: &Endpoint, components: &mut Components) -> Operation {
    let instance = endpoint.path.contains("{instance}").then(instance_parameter);
    let mut operation = OperationBuilder::new()
        .operation_id(endpoint.name.strip_prefix("http_"))
        .summary(Some(endpoint.summary))
        .description(Some(match endpoint.access {
            Access::Anonymous => "It needs no token.",
            Access::Read => "Where the server has tokens, it needs a read or a write token.",
            Access::Write => "Where the server has tokens, it needs a write token.",
        }))
        .parameters(Some(instance.into_iter().chain(endpoint.query.clone())))
        .request_body(endpoint.takes.as_ref().map(|shape| request_body(shape, components)))
        // The empty requirement stands for a server without tokens.
        .security(SecurityRequirement::new(SECURITY_SCHEME, Vec::<String>::new()))
        .security(SecurityRequirement::default());

    operation = match &endpoint.gives {
        Some(shape) => operation.response("200", success(shape, components)),
        None => operation.response("204", ResponseBuilder::new().description("It is done.")),
    };
    let problem = register(&NamedSchema::of::<ProblemDetails>(), components);
    for (status, description) in ERRORS {
        let content = Content::new(Some(problem.clone()));
        let response = ResponseBuilder::new().description(description);
        operation = operation.response(status, response.content(PROBLEM_JSON, content));
    }
    operation.build()
}

fn instance_parameter() -> Parameter {
    let schema = ObjectBuilder::new()
        .schema_type(Type::String)
        .pattern(Some("^(sha256:[0-9a-f]{64}|[a-z0-9][a-z0-9._-]{0,62})$"))
        .examples(["tender"]);
    ParameterBuilder::new()
        .name("instance")
        .parameter_in(ParameterIn::Path)
        .required(Required::True)
        .description(Some("The instance's id, or one of its names."))
        .schema(Some(schema))
        .build()
}

fn request_body(shape: &RequestShape, components: &mut Components) -> RequestBody {
    let json = register(&shape.fields, components);
    let mut body = RequestBodyBuilder::new()
        .required(Some(Required::True))
        .content(MediaType::Json.name(), Content::new(Some(json)))
        .content("multipart/form-data", Content::new(Some(as_form(&shape.fields.schema))));
    if shape.may_be_file {
        body = body
            .description(Some("Any content type but JSON and a form is taken as a file of bids."))
            .content(MediaType::Csv.name(), Content::new(Some(text_schema())))
            .content("application/octet-stream", Content::new(Some(file_schema())));
    }
    body.build()
}

/// A form has the fields of the JSON object, but each array of rows is a file.
fn as_form(json: &RefOr<Schema>) -> RefOr<Schema> {
    let mut form = json.clone();
    if let RefOr::T(Schema::Object(object)) = &mut form {
        for property in object.properties.values_mut() {
            if let RefOr::T(Schema::Array(rows)) = property {
                *property = file_schema().description(rows.description.take()).into();
            }
        }
    }
    form
}

fn success(shape: &ReplyShape, components: &mut Components) -> ResponseBuilder {
    let json = register(&shape.json, components);
    if let Some(RefOr::T(Schema::Object(object))) = components.schemas.get_mut(&shape.json.name)
        && let Some(rows) = shape.rows
    {
        object.properties.insert(rows.key().into(), Array::new(rows.schema_ref()).into());
        object.required.push(rows.key().into());
        object.additional_properties = Some(Box::new(AdditionalProperties::FreeForm(false)));
        components.schemas.insert(rows.schema_name().into(), rows.schema().into());
    }

    let header = |schema_type: Type, description: &str| {
        let schema = ObjectBuilder::new().schema_type(schema_type);
        HeaderBuilder::new().schema(Some(schema)).description(Some(description)).build()
    };
    let mut response = ResponseBuilder::new()
        .description("The result, in the format that `Accept` chose.")
        .header("Spanquote-Instance", header(Type::String, "The id of the reply's instance."))
        .header("Spanquote-Warnings", header(Type::Integer, "How many warnings JSON would list."));
    for &media_type in shape.media_types {
        let schema: RefOr<Schema> = match media_type {
            MediaType::Json => json.clone().into(),
            MediaType::Workbook => file_schema().into(),
            _ => text_schema().into(),
        };
        response = response.content(media_type.name(), Content::new(Some(schema)));
    }
    response
}

/// Adds a schema to the document's components, with those that it refers to.
fn register(named: &NamedSchema, components: &mut Components) -> Ref {
    components.schemas.extend(named.referred.clone());
    components.schemas.insert(named.name.clone(), named.schema.clone());
    Ref::from_schema_name(&named.name)
}

fn text_schema() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String)
}

fn file_schema() -> ObjectBuilder {
    text_schema().format(Some(SchemaFormat::KnownFormat(KnownFormat::Binary)))
}

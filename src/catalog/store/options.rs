//! The settings of a store, and what can be wrong with them.

use std::{fmt, path::PathBuf, str::FromStr, time::Duration};

const LOCATION_FORMS: &str =
    "expected a directory, `memory`, s3://BUCKET/PREFIX or az://CONTAINER/PREFIX";

pub(crate) struct StoreOptions {
    pub location: Location,
    /// How long the store may take to answer, retries included.
    pub timeout: Duration,
    /// Whether the machine's metadata service may be asked for a bucket's credentials.
    pub instance_credentials: bool,
}

/// Where a store is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    Memory,
    Directory(PathBuf),
    /// A bucket of S3, or a container of Azure.
    Bucket {
        cloud: Cloud,
        bucket: String,
        prefix: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cloud {
    S3,
    Azure,
}

impl Cloud {
    fn scheme(self) -> &'static str {
        match self {
            Self::S3 => "s3",
            Self::Azure => "az",
        }
    }

    fn with_scheme(scheme: &str) -> Option<Self> {
        [Self::S3, Self::Azure].into_iter().find(|cloud| cloud.scheme() == scheme)
    }
}

impl FromStr for Location {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "memory" {
            return Ok(Self::Memory);
        }
        if let Some((scheme, rest)) = text.split_once("://") {
            let cloud = Cloud::with_scheme(scheme).ok_or(LOCATION_FORMS)?;
            return parse_bucket(cloud, rest);
        }
        // A mistyped bucket, such as `S3:/tenders`, would give each replica a directory of its own.
        let is_mistyped_bucket = text
            .split_once(':')
            .is_some_and(|(scheme, _)| Cloud::with_scheme(&scheme.to_ascii_lowercase()).is_some());
        if is_mistyped_bucket || text.is_empty() {
            return Err(LOCATION_FORMS);
        }
        Ok(Self::Directory(text.into()))
    }
}

fn parse_bucket(cloud: Cloud, bucket_and_prefix: &str) -> Result<Location, &'static str> {
    let (bucket, prefix) = bucket_and_prefix.split_once('/').unwrap_or((bucket_and_prefix, ""));
    if bucket.is_empty() {
        return Err(LOCATION_FORMS);
    }
    // Ceph names a tenant's bucket `tenant:bucket`.
    if !bucket.split(':').all(is_plain_name) {
        return Err("a bucket's name may hold only letters, digits, dots, hyphens and underscores");
    }
    Ok(Location::Bucket { cloud, bucket: bucket.into(), prefix: prefix.into() })
}

/// Whether `text` can stand in a URL's host or path as it is.
pub(super) fn is_plain_name(text: &str) -> bool {
    text.chars().all(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '.' | '-' | '_'))
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Memory => f.write_str("memory"),
            Self::Directory(path) => path.display().fmt(f),
            Self::Bucket { cloud, bucket, prefix } => {
                write!(f, "{}://{bucket}/{prefix}", cloud.scheme())
            }
        }
    }
}

/// Why a store cannot be opened.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("cannot create the directory: {0}")]
    Directory(#[from] std::io::Error),
    #[error("there are no credentials: {hint}")]
    NoCredentials { hint: &'static str },
    /// The value is never shown, since it may be a secret.
    #[error("{name} {problem}")]
    BadVariable { name: String, problem: &'static str },
    #[error("the endpoint is plain HTTP; set {variable}=true if that is meant")]
    PlainHttp { variable: &'static str },
    #[error("\"{0}\" is not a valid host name")]
    BadHost(String),
    #[error("{0}")]
    Prefix(#[from] object_store::path::Error),
    #[error("{0}")]
    Backend(#[from] object_store::Error),
}

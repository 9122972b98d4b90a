//! Where a store is, and how each kind is opened.

use std::{fmt, path::PathBuf, str::FromStr, sync::Arc, time::Duration};

use object_store::{
    BackoffConfig, ClientConfigKey, ObjectStore, RetryConfig,
    aws::{AmazonS3Builder, AmazonS3ConfigKey as S3Key},
    local::LocalFileSystem,
    memory::InMemory,
    prefix::PrefixStore,
};

use super::{StoreOptions, directory};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    Memory,
    Directory(PathBuf),
    Bucket { bucket: String, prefix: String },
}

impl FromStr for Location {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORMS: &str = "expected a directory, `memory`, or s3://BUCKET/PREFIX";
        match text.split_once("://") {
            // A mistyped bucket would otherwise give each replica a directory of its own.
            None if text.to_ascii_lowercase().starts_with("s3:") => Err(FORMS),
            None if text == "memory" => Ok(Self::Memory),
            None if !text.is_empty() => Ok(Self::Directory(text.into())),
            Some(("s3", rest)) => match rest.split_once('/').unwrap_or((rest, "")) {
                ("", _) => Err(FORMS),
                (bucket, prefix) => {
                    Ok(Self::Bucket { bucket: bucket.into(), prefix: prefix.into() })
                }
            },
            _ => Err(FORMS),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Memory => f.write_str("memory"),
            Self::Directory(path) => path.display().fmt(f),
            Self::Bucket { bucket, prefix } => write!(f, "s3://{bucket}/{prefix}"),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("cannot create the directory: {0}")]
    Directory(#[from] std::io::Error),
    #[error(
        "there are no credentials: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give the \
         pod a workload identity, or pass --s3-instance-credentials to ask the machine's metadata \
         service"
    )]
    NoCredentials,
    #[error("the endpoint is plain HTTP; set AWS_ALLOW_HTTP=true if that is meant")]
    PlainHttp,
    #[error("the endpoint in AWS_ENDPOINT_URL must be a URL that starts with https:// or http://")]
    BadEndpoint,
    #[error("{0}")]
    Prefix(#[from] object_store::path::Error),
    #[error("{0}")]
    Backend(#[from] object_store::Error),
}

pub(super) fn open(options: &StoreOptions) -> Result<Arc<dyn ObjectStore>, OpenError> {
    match &options.location {
        Location::Memory => Ok(Arc::new(InMemory::new())),
        Location::Directory(path) => {
            directory::prepare(path)?;
            Ok(Arc::new(LocalFileSystem::new_with_prefix(path)?.with_fsync(true)))
        }
        Location::Bucket { bucket, prefix } => {
            let prefix = object_store::path::Path::parse(prefix)?;
            Ok(Arc::new(PrefixStore::new(bucket_builder(bucket, options)?.build()?, prefix)))
        }
    }
}

fn bucket_builder(bucket: &str, options: &StoreOptions) -> Result<AmazonS3Builder, OpenError> {
    let builder = AmazonS3Builder::from_env().with_bucket_name(bucket);
    let get = |key| builder.get_config_value(&key);
    if !has_credentials(&builder) && !options.instance_credentials {
        return Err(OpenError::NoCredentials);
    }
    if let Some(endpoint) = get(S3Key::S3Endpoint).or_else(|| get(S3Key::Endpoint)) {
        let http_refused =
            get(S3Key::Client(ClientConfigKey::AllowHttp)).as_deref() == Some("false");
        match endpoint.parse::<http::Uri>().ok().as_ref().and_then(http::Uri::scheme_str) {
            Some("http") if http_refused => return Err(OpenError::PlainHttp),
            Some("http" | "https") => {}
            _ => return Err(OpenError::BadEndpoint),
        }
    }

    let backoff = BackoffConfig {
        init_backoff: Duration::from_millis(50),
        max_backoff: Duration::from_millis(400),
        base: 2.0,
    };
    // The store sets a deadline on each operation by its size, so the client's flat one is lifted.
    Ok(builder
        .with_retry(RetryConfig { backoff, max_retries: 3, retry_timeout: options.timeout })
        .with_config(S3Key::Client(ClientConfigKey::Timeout), "1day")
        .with_disable_bulk_delete(true))
}

/// Without any of these, the client would ask the cloud's metadata address unprompted.
fn has_credentials(builder: &AmazonS3Builder) -> bool {
    let has = |key| builder.get_config_value(&key).is_some();
    has(S3Key::AccessKeyId)
        || has(S3Key::WebIdentityTokenFile) && has(S3Key::RoleArn)
        || has(S3Key::ContainerCredentialsRelativeUri)
        || has(S3Key::ContainerCredentialsFullUri) && has(S3Key::ContainerAuthorizationTokenFile)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_of_an_identity_is_no_credential() {
        let with = |keys: &[S3Key]| {
            let set = |builder: AmazonS3Builder, key: &S3Key| builder.with_config(*key, "dummy");
            has_credentials(&keys.iter().fold(AmazonS3Builder::new(), set))
        };
        assert!(!with(&[]));
        assert!(!with(&[S3Key::RoleArn, S3Key::ContainerCredentialsFullUri]));
        assert!(with(&[S3Key::RoleArn, S3Key::WebIdentityTokenFile]));
        assert!(with(&[S3Key::AccessKeyId, S3Key::SecretAccessKey]));
    }
}

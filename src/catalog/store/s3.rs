//! Opens a bucket of S3, as the `AWS_*` variables describe it.

use std::fs;

use http::{HeaderValue, uri::PathAndQuery};
use object_store::{
    ClientConfigKey,
    aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey as S3Key},
};

use super::{
    options::{OpenError, StoreOptions},
    retry::{self, RetryConnector},
    variables::{self, Variable},
};

const S3_CREDENTIALS_HINT: &str = "\
    set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give the pod a workload identity, or \
    pass --s3-instance-credentials to ask the machine's metadata service";

pub(super) fn open(bucket: &str, options: &StoreOptions) -> Result<AmazonS3, OpenError> {
    let mut builder = AmazonS3Builder::new();
    for variable in variables::read("AWS_")? {
        check_variable(&variable)?;
        builder = builder.with_config(variable.key, variable.value);
    }
    if !has_credentials(&builder) && !options.instance_credentials {
        return Err(OpenError::NoCredentials { hint: S3_CREDENTIALS_HINT });
    }
    check_endpoint(&builder, bucket)?;

    let builder = builder
        .with_bucket_name(bucket)
        .with_http_connector(RetryConnector::new(options.timeout))
        .with_retry(retry::resume_downloads())
        .with_disable_bulk_delete(true);
    Ok(builder.build()?)
}

fn check_variable(variable: &Variable<S3Key>) -> Result<(), OpenError> {
    let value = &variable.value;
    match variable.key {
        S3Key::Region | S3Key::DefaultRegion => variable.check_plain_name(),
        S3Key::Endpoint
        | S3Key::S3Endpoint
        | S3Key::StsEndpoint
        | S3Key::MetadataEndpoint
        | S3Key::ContainerCredentialsFullUri => variable.check_url(),
        S3Key::ContainerCredentialsRelativeUri => {
            let is_path = value.starts_with('/') && value.parse::<PathAndQuery>().is_ok();
            variable.require(is_path, "must be the path of a URL")
        }
        S3Key::ContainerAuthorizationTokenFile => {
            // The client reads the file itself, for each new credential, and reports a missing one.
            let token = fs::read(value).unwrap_or_default();
            let fits_header = HeaderValue::from_bytes(&token).is_ok();
            variable.require(fits_header, "names a file that must hold a token and no line break")
        }
        _ => Ok(()),
    }
}

/// Without any of these, the client would ask the cloud's metadata address unprompted.
fn has_credentials(builder: &AmazonS3Builder) -> bool {
    let has = |key| builder.get_config_value(&key).is_some();
    let has_web_identity = has(S3Key::WebIdentityTokenFile) && has(S3Key::RoleArn);
    let has_task_role = has(S3Key::ContainerCredentialsRelativeUri);
    let has_pod_identity =
        has(S3Key::ContainerCredentialsFullUri) && has(S3Key::ContainerAuthorizationTokenFile);
    has(S3Key::AccessKeyId) || has_web_identity || has_task_role || has_pod_identity
}

fn check_endpoint(builder: &AmazonS3Builder, bucket: &str) -> Result<(), OpenError> {
    let get = |key| builder.get_config_value(&key);
    if let Some(endpoint) = get(S3Key::S3Endpoint).or_else(|| get(S3Key::Endpoint)) {
        let allow_http = get(S3Key::Client(ClientConfigKey::AllowHttp));
        return variables::check_encryption(&endpoint, allow_http, "AWS_ALLOW_HTTP");
    }
    // At Amazon, the region and perhaps the bucket become parts of the host's name.
    let region = get(S3Key::Region).unwrap_or_else(|| "us-east-1".into());
    let host = format!("{bucket}.s3.{region}.amazonaws.com");
    if !variables::is_url(&format!("https://{host}")) {
        return Err(OpenError::BadHost(host));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn has_credentials_with(keys: &[S3Key]) -> bool {
        let mut builder = AmazonS3Builder::new();
        for &key in keys {
            builder = builder.with_config(key, "dummy");
        }
        has_credentials(&builder)
    }

    #[test]
    fn half_of_an_identity_is_no_credential() {
        assert!(!has_credentials_with(&[]));
        assert!(!has_credentials_with(&[S3Key::RoleArn, S3Key::ContainerCredentialsFullUri]));
        assert!(has_credentials_with(&[S3Key::RoleArn, S3Key::WebIdentityTokenFile]));
        assert!(has_credentials_with(&[S3Key::AccessKeyId, S3Key::SecretAccessKey]));
    }

    #[test]
    fn without_an_endpoint_a_bucket_must_fit_into_a_host_name() {
        let builder = AmazonS3Builder::new();
        assert!(check_endpoint(&builder, "Old_Style.tenders").is_ok());
        assert!(matches!(check_endpoint(&builder, "tenant:tenders"), Err(OpenError::BadHost(_))));
    }
}

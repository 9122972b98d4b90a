//! Opens a container of Azure Blob Storage, as the `AZURE_*` variables describe it.

use object_store::{
    ClientConfigKey,
    azure::{AzureConfigKey as AzureKey, MicrosoftAzure, MicrosoftAzureBuilder},
};

use super::{
    options::{OpenError, StoreOptions},
    retry::{self, RetryConnector},
    variables::{self, Variable},
};

const AZURE_CREDENTIALS_HINT: &str = "\
    set AZURE_STORAGE_ACCOUNT_KEY or AZURE_STORAGE_SAS_TOKEN, or give the pod a workload \
    identity, or pass --azure-managed-identity to ask the machine's metadata service";

pub(super) fn open(container: &str, options: &StoreOptions) -> Result<MicrosoftAzure, OpenError> {
    let mut builder = MicrosoftAzureBuilder::new();
    // App Service and Container Apps give the address of their identity service in this variable.
    let identity_endpoint = variables::read("IDENTITY_ENDPOINT")?;
    for variable in identity_endpoint.into_iter().chain(variables::read("AZURE_")?) {
        check_variable(&variable)?;
        builder = builder.with_config(variable.key, variable.value);
    }

    let get = |key| builder.get_config_value(&key);
    if get(AzureKey::AccountName).is_none() {
        return Err(variables::bad_variable("AZURE_STORAGE_ACCOUNT_NAME", "is not set"));
    }
    if let Some(endpoint) = get(AzureKey::Endpoint) {
        let allow_http = get(AzureKey::Client(ClientConfigKey::AllowHttp));
        variables::check_encryption(&endpoint, allow_http, "AZURE_ALLOW_HTTP")?;
    }
    let credential_type = credential_type(&builder, options)?;

    let builder = builder
        .with_container_name(container)
        .with_config(AzureKey::CredentialType, credential_type)
        .with_http_connector(RetryConnector::new(options.timeout))
        .with_retry(retry::resume_downloads());
    Ok(builder.build()?)
}

fn check_variable(variable: &Variable<AzureKey>) -> Result<(), OpenError> {
    match variable.key {
        AzureKey::AccountName | AzureKey::AuthorityId => variable.check_plain_name(),
        AzureKey::Endpoint | AzureKey::AuthorityHost | AzureKey::MsiEndpoint => {
            variable.check_url()
        }
        _ => Ok(()),
    }
}

/// Left to choose for itself, the client would fall back to the cloud's metadata address.
fn credential_type(
    builder: &MicrosoftAzureBuilder,
    options: &StoreOptions,
) -> Result<&'static str, OpenError> {
    let has = |key| builder.get_config_value(&key).is_some();
    let has_client_and_tenant = has(AzureKey::ClientId) && has(AzureKey::AuthorityId);
    if has(AzureKey::AccessKey) {
        Ok("access_key")
    } else if has(AzureKey::SasKey) {
        Ok("sas_token")
    } else if has_client_and_tenant && has(AzureKey::FederatedTokenFile) {
        Ok("workload_identity")
    } else if has_client_and_tenant && has(AzureKey::ClientSecret) {
        Ok("client_secret")
    } else if options.instance_credentials {
        Ok("managed_identity")
    } else {
        Err(OpenError::NoCredentials { hint: AZURE_CREDENTIALS_HINT })
    }
}

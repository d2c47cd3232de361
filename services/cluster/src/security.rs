//! Bearer tokens and TLS. No type here that holds a secret can be printed.

use crate::bad_input;
use crate::config::ServerConfig;
use sha2::{Digest, Sha256};
use std::path::Path;
use std::sync::Arc;
use subtle::{Choice, ConstantTimeEq};
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Identity, ServerTlsConfig};
use tonic::{Request, Status};

pub(crate) const TOKEN_VARIABLE: &str = "OAD_TOKEN";

/// A server accepts any of them, so that a token can be replaced with no outage. A caller shows the first.
#[derive(Clone, Default)]
pub(crate) struct Tokens(Arc<[String]>);

impl Tokens {
    /// From the file if there is one, else from the variable. A source that is named must hold a token.
    pub(crate) fn load(file: Option<&Path>, variable: &str) -> anyhow::Result<Self> {
        let (source, bytes) = match (file, std::env::var_os(variable)) {
            (Some(file), _) => (file.display().to_string(), read(file)?),
            (None, Some(value)) if !value.is_empty() => (variable.to_owned(), value.into_encoded_bytes()),
            _ => return Ok(Self::default()),
        };
        let text = String::from_utf8_lossy(&bytes);
        let tokens: Arc<[String]> =
            text.lines().map(str::trim).filter(|line| !line.is_empty()).map(Into::into).collect();
        if tokens.is_empty() {
            return Err(bad_input(format_args!("{source} holds no token")));
        }
        if !tokens.iter().all(|token| token.bytes().all(|byte| byte.is_ascii_graphic())) {
            return Err(bad_input(format_args!("the token in {source} must be printable ASCII with no spaces")));
        }
        Ok(Self(tokens))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A channel whose calls carry the token.
    pub(crate) fn sign(&self, channel: Channel) -> SignedChannel {
        let mut header = self.0.first().and_then(|token| AsciiMetadataValue::try_from(format!("Bearer {token}")).ok());
        header.iter_mut().for_each(|header| header.set_sensitive(true));
        InterceptedService::new(channel, ShowToken(header))
    }

    /// Compares digests, so that the time taken tells nothing of a token, not even its length.
    fn include(&self, shown: &str) -> bool {
        let shown = Sha256::digest(shown);
        self.0.iter().fold(Choice::from(0), |found, token| found | Sha256::digest(token).ct_eq(&shown)).into()
    }
}

/// Refuses a call without a token, before its message is read.
impl Interceptor for Tokens {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        if self.is_empty() {
            return Ok(request);
        }
        let header = request.metadata().get("authorization").and_then(|value| value.to_str().ok()?.split_once(' '));
        match header.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
            Some((_, token)) if self.include(token.trim()) => Ok(request),
            Some(_) => Err(Status::unauthenticated("the bearer token is wrong")),
            None => Err(Status::unauthenticated("this server needs a bearer token")),
        }
    }
}

pub(crate) type SignedChannel = InterceptedService<Channel, ShowToken>;

#[derive(Clone)]
pub(crate) struct ShowToken(Option<AsciiMetadataValue>);

impl Interceptor for ShowToken {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(header) = &self.0 {
            request.metadata_mut().insert("authorization", header.clone());
        }
        Ok(request)
    }
}

pub(crate) fn server_tls(config: &ServerConfig) -> anyhow::Result<Option<ServerTlsConfig>> {
    let Some(identity) = identity(config.tls_cert.as_deref(), config.tls_key.as_deref())? else { return Ok(None) };
    let tls = ServerTlsConfig::new().identity(identity).timeout(std::time::Duration::from_secs(10));
    Ok(Some(match &config.tls_client_ca {
        Some(authority) => tls.client_ca_root(certificate(authority)?),
        None => tls,
    }))
}

/// With no authority given, it trusts the system's.
pub(crate) fn client_tls(
    authority: Option<&Path>,
    cert: Option<&Path>,
    key: Option<&Path>,
) -> anyhow::Result<ClientTlsConfig> {
    let tls = match authority {
        Some(authority) => ClientTlsConfig::new().ca_certificate(certificate(authority)?),
        None => ClientTlsConfig::new().with_native_roots(),
    };
    Ok(match identity(cert, key)? {
        Some(identity) => tls.identity(identity),
        None => tls,
    })
}

fn identity(cert: Option<&Path>, key: Option<&Path>) -> anyhow::Result<Option<Identity>> {
    match (cert, key) {
        (Some(cert), Some(key)) => Ok(Some(Identity::from_pem(certificate(cert)?, pem(key, "PRIVATE KEY")?))),
        (None, None) => Ok(None),
        _ => Err(bad_input("--tls-cert and --tls-key go together")),
    }
}

fn certificate(file: &Path) -> anyhow::Result<Certificate> {
    pem(file, "CERTIFICATE").map(Certificate::from_pem)
}

/// The TLS library's own errors name no file, and it takes a file with no certificate for an empty list.
fn pem(file: &Path, label: &str) -> anyhow::Result<Vec<u8>> {
    let bytes = read(file)?;
    match String::from_utf8_lossy(&bytes).contains(&format!("{label}-----")) {
        true => Ok(bytes),
        false => Err(bad_input(format_args!("{} holds no {} in PEM form", file.display(), label.to_lowercase()))),
    }
}

fn read(file: &Path) -> anyhow::Result<Vec<u8>> {
    std::fs::read(file).map_err(|error| bad_input(format_args!("cannot read {}: {error}", file.display())))
}

//! libpq's settings for TLS: whether it is tried, in which versions, and with which certificates.

use super::address::Address;
use super::fault::AddressFault;
use super::verifier::{Trust, Verifier};
use postgres::config::SslMode;
use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::PemObject;
use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, SupportedProtocolVersion};
use std::path::Path;
use std::sync::Arc;
use tokio_postgres_rustls::MakeRustlsConnect;

pub(super) struct Tls {
    /// What to try at each server, in order.
    pub attempts: &'static [SslMode],
    pub checks_name: bool,
    pub connector: MakeRustlsConnect,
}

impl Tls {
    pub fn new(address: &Address) -> Result<Self, AddressFault> {
        let trusts_system = address.get("sslrootcert") == Some("system");
        let mode = address.get("sslmode").unwrap_or(if trusts_system { "verify-full" } else { "prefer" });
        let attempts: &[_] = match mode {
            _ if trusts_system && mode != "verify-full" => {
                return Err(AddressFault::SystemRootsUnverified);
            }
            "disable" => &[SslMode::Disable],
            "allow" => &[SslMode::Disable, SslMode::Require],
            "prefer" => &[SslMode::Prefer, SslMode::Disable],
            "require" | "verify-ca" | "verify-full" => &[SslMode::Require],
            _ => return Err(AddressFault::SslMode),
        };
        let roots = match address.file("sslrootcert", ".postgresql/root.crt").filter(|_| mode != "disable") {
            _ if trusts_system => Some(rustls_native_certs::load_native_certs().certs),
            Some(file) => Some(read(&file, "certificate")?),
            None if mode.starts_with("verify") => {
                return Err(AddressFault::NoRoots(mode.into()));
            }
            None => None,
        };
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but is a far lighter build than aws-lc"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let trust = match (roots, address.file("sslcrl", ".postgresql/root.crl")) {
            (Some(roots), file) => {
                let lists = file.map(|file| read(&file, "revocation list")).transpose()?;
                Some(Trust::new(roots, lists.unwrap_or_default(), provider.clone())?)
            }
            (None, _) if mode != "disable" && address.get("sslcrl").is_some() => {
                return Err(AddressFault::ListWithoutRoots);
            }
            (None, _) => None,
        };
        let checks_name = mode == "verify-full";
        let verifier =
            Verifier { trust, checks_name, algorithms: provider.signature_verification_algorithms };
        let sends_certificate = match address.get("sslcertmode") {
            None | Some("allow") => mode != "disable",
            Some("disable") => false,
            Some(_) => return Err(AddressFault::CertificateMode),
        };
        let config =
            ClientConfig::builder_with_provider(provider).with_protocol_versions(&versions(address)?);
        let config = config?.dangerous().with_custom_certificate_verifier(Arc::new(verifier));
        let mut config =
            match address.file("sslcert", ".postgresql/postgresql.crt").filter(|_| sends_certificate) {
                Some(file) => {
                    let key =
                        address.file("sslkey", ".postgresql/postgresql.key").ok_or(AddressFault::NoKey)?;

                    let secret = PrivateKeyDer::from_pem_file(&key)
                        .map_err(|error| AddressFault::in_file(&key, error))?;
                    config
                        .with_client_auth_cert(read(&file, "certificate")?, secret)
                        .map_err(|error| AddressFault::in_file(&key, error))?
                }
                None => config.with_no_client_auth(),
            };
        config.alpn_protocols = vec![b"postgresql".into()];
        config.enable_sni = address.get("sslsni").is_none_or(|value| value.starts_with('1'));
        Ok(Self { attempts, checks_name, connector: MakeRustlsConnect::new(config) })
    }
}

/// The versions within the bounds that are set.
fn versions(address: &Address) -> Result<Vec<&'static SupportedProtocolVersion>, AddressFault> {
    let bound = |name: &'static str, default| {
        let minor = |text: &str| {
            ["tlsv1", "tlsv1.1", "tlsv1.2", "tlsv1.3"].iter().position(|it| text.eq_ignore_ascii_case(it))
        };
        address.get(name).map_or(Some(default), minor).ok_or(AddressFault::TlsVersion(name))
    };
    let allowed = bound("ssl_min_protocol_version", 2)?..=bound("ssl_max_protocol_version", 3)?;
    let spoken = [(2, &TLS12), (3, &TLS13)].into_iter().filter(|(minor, _)| allowed.contains(minor));
    let versions = Vec::from_iter(spoken.map(|(_, version)| version));
    if versions.is_empty() {
        return Err(AddressFault::NoTlsVersion);
    }
    Ok(versions)
}

/// All that a PEM file has of one sort, which `what` names.
fn read<T: PemObject>(file: &Path, what: &'static str) -> Result<Vec<T>, AddressFault> {
    match T::pem_file_iter(file).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(found) if !found.is_empty() => Ok(found),
        Ok(_) => Err(AddressFault::EmptyPem(file.into(), what)),
        Err(error) => Err(AddressFault::in_file(file, error)),
    }
}

//! libpq's `sslmode`: whether TLS is tried, and how far the server's certificate is checked.

use super::address::Address;
use postgres::config::SslMode;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{
    WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature_with_raw_key,
};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};
use std::path::Path;
use std::sync::Arc;
use tokio_postgres_rustls::MakeRustlsConnect;
use x509_cert::der::oid::db::{rfc4519::COMMON_NAME, rfc5280::ID_CE_SUBJECT_ALT_NAME};
use x509_cert::der::{Decode, Encode};
use x509_cert::{Certificate, TbsCertificate};

pub(super) struct Tls {
    /// What to try at each server, in order.
    pub attempts: &'static [SslMode],
    pub connector: MakeRustlsConnect,
}

impl Tls {
    pub fn new(address: &Address) -> Result<Self, String> {
        let trusts_system = address.get("sslrootcert") == Some("system");
        let mode = address.get("sslmode").unwrap_or(if trusts_system { "verify-full" } else { "prefer" });
        let attempts: &[_] = match mode {
            _ if trusts_system && mode != "verify-full" => {
                return Err("sslrootcert=system needs sslmode=verify-full".into());
            }
            "disable" => &[SslMode::Disable],
            "allow" => &[SslMode::Disable, SslMode::Require],
            "prefer" => &[SslMode::Prefer, SslMode::Disable],
            "require" | "verify-ca" | "verify-full" => &[SslMode::Require],
            _ => {
                return Err(
                    "sslmode must be disable, allow, prefer, require, verify-ca or verify-full".into()
                );
            }
        };
        let roots = match address.file("sslrootcert", ".postgresql/root.crt").filter(|_| mode != "disable") {
            _ if trusts_system => Some(rustls_native_certs::load_native_certs().certs),
            Some(file) => Some(certificates(&file)?),
            None if mode.starts_with("verify") => {
                return Err(format!(
                    "sslmode={mode} needs root certificates: set sslrootcert to a file, or to system"
                ));
            }
            None => None,
        };
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but is a far lighter build than aws-lc"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let verifier = Verifier {
            roots,
            checks_name: mode == "verify-full",
            algorithms: provider.signature_verification_algorithms,
        };
        let config = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
        let config = config
            .map_err(|error| error.to_string())?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));
        let mut config = match address
            .file("sslcert", ".postgresql/postgresql.crt")
            .filter(|_| mode != "disable")
        {
            Some(file) => {
                let key =
                    address.file("sslkey", ".postgresql/postgresql.key").ok_or("sslcert needs sslkey")?;
                let wrong = |cause: &dyn std::fmt::Display| format!("{}: {cause}", key.display());
                let secret = PrivateKeyDer::from_pem_file(&key).map_err(|error| wrong(&error))?;
                config.with_client_auth_cert(certificates(&file)?, secret).map_err(|error| wrong(&error))?
            }
            None => config.with_no_client_auth(),
        };
        config.alpn_protocols = vec![b"postgresql".into()];
        Ok(Self { attempts, connector: MakeRustlsConnect::new(config) })
    }
}

fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>, String> {
    match CertificateDer::pem_file_iter(file).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(found) if !found.is_empty() => Ok(found),
        Ok(_) => Err(format!("{}: it holds no certificate", file.display())),
        Err(error) => Err(format!("{}: {error}", file.display())),
    }
}

/// The web's rules, and the two kinds of certificate that libpq takes beyond them: one that is its own root, and one
/// that names its host only as its common name.
#[derive(Debug)]
struct Verifier {
    /// With none, any certificate will do.
    roots: Option<Vec<CertificateDer<'static>>>,
    checks_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

fn fields(certificate: &CertificateDer) -> Result<TbsCertificate, Error> {
    Ok(Certificate::from_der(certificate).map_err(|_| CertificateError::BadEncoding)?.tbs_certificate)
}

fn has_common_name(fields: &TbsCertificate, host: &str) -> bool {
    let has_other_names = fields.extensions.iter().flatten().any(|it| it.extn_id == ID_CE_SUBJECT_ALT_NAME);
    let parts = fields.subject.0.iter().flat_map(|part| part.0.iter());
    let mut names = parts.filter(|part| part.oid == COMMON_NAME).map(|part| part.value.value());
    !has_other_names && names.any(|name| name.eq_ignore_ascii_case(host.as_bytes()))
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        intermediates: &[CertificateDer],
        host: &ServerName,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let Some(roots) = &self.roots else { return Ok(ServerCertVerified::assertion()) };
        let fields = fields(own)?;
        if !roots.contains(own) {
            let (parsed, mut store) = (ParsedCertificate::try_from(own)?, RootCertStore::empty());
            store.add_parsable_certificates(roots.iter().cloned());
            verify_server_cert_signed_by_trust_anchor(
                &parsed,
                &store,
                intermediates,
                now,
                self.algorithms.all,
            )?;
        } else if fields.validity.not_after.to_unix_duration().as_secs() < now.as_secs() {
            return Err(CertificateError::Expired.into());
        }
        if self.checks_name && !has_common_name(&fields, &host.to_str()) {
            verify_server_name(&ParsedCertificate::try_from(own)?, host)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls12_signature(message, own, signature, &self.algorithms)
    }

    /// By the bare key, since rustls does not read a certificate of X.509 version 1.
    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let key = fields(own)?.subject_public_key_info.to_der().map_err(|_| CertificateError::BadEncoding)?;
        verify_tls13_signature_with_raw_key(message, &key.into(), signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

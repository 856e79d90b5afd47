//! How far a server's certificate is checked.

use super::fault::AddressFault;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::crypto::{
    CryptoProvider, WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature_with_raw_key,
};
use rustls::pki_types::{CertificateDer, CertificateRevocationListDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};
use std::sync::Arc;
use x509_cert::crl::CertificateList;
use x509_cert::der::oid::db::{rfc4519::COMMON_NAME, rfc5280::ID_CE_SUBJECT_ALT_NAME};
use x509_cert::der::{Decode, Encode};
use x509_cert::{Certificate, TbsCertificate};

/// The certificates that are trusted, less those that their revocation lists name.
#[derive(Debug)]
pub(super) struct Trust {
    roots: Vec<CertificateDer<'static>>,
    lists: Vec<CertificateList>,
    /// None if no root can be read as an authority.
    chains: Option<Arc<WebPkiServerVerifier>>,
}

impl Trust {
    /// As in libpq, once there are lists, each authority of a chain needs one that is not out of date.
    pub fn new(
        roots: Vec<CertificateDer<'static>>,
        lists: Vec<CertificateRevocationListDer<'static>>,
        provider: Arc<CryptoProvider>,
    ) -> Result<Self, AddressFault> {
        let read = lists.iter().map(|list| {
            CertificateList::from_der(list).map_err(|error| AddressFault::RevocationList(error.into()))
        });
        let (read, mut store) = (read.collect::<Result<_, _>>()?, RootCertStore::empty());
        store.add_parsable_certificates(roots.iter().cloned());
        let chains = (!store.is_empty()).then(|| {
            let builder = WebPkiServerVerifier::builder_with_provider(store.into(), provider);
            builder.with_crls(lists).enforce_revocation_expiration().build()
        });
        Ok(Self {
            roots,
            lists: read,
            chains: chains.transpose().map_err(|error| AddressFault::RevocationList(error.into()))?,
        })
    }

    fn lists_as_revoked(&self, fields: &TbsCertificate) -> bool {
        let lists =
            self.lists.iter().map(|list| &list.tbs_cert_list).filter(|list| list.issuer == fields.issuer);
        let mut revoked = lists.flat_map(|list| list.revoked_certificates.iter().flatten());
        revoked.any(|entry| entry.serial_number == fields.serial_number)
    }

    /// Checks all but the name.
    fn check(
        &self,
        own: &CertificateDer,
        intermediates: &[CertificateDer],
        host: &ServerName,
        now: UnixTime,
    ) -> Result<(), Error> {
        // The check of a chain leaves out its root, which may be revoked too.
        let signers = Vec::from_iter(intermediates.iter().chain([own]).filter_map(|it| fields(it).ok()));
        let roots = self.roots.iter().filter(|_| !self.lists.is_empty()).filter_map(|root| fields(root).ok());
        let roots = roots.filter(|root| signers.iter().any(|signed| signed.issuer == root.subject));
        let mut chain = roots.chain(signers.iter().cloned());
        if chain.any(|fields| self.lists_as_revoked(&fields)) {
            return Err(CertificateError::Revoked.into());
        }
        if self.roots.contains(own) {
            let is_expired = fields(own)?.validity.not_after.to_unix_duration().as_secs() < now.as_secs();
            return if is_expired { Err(CertificateError::Expired.into()) } else { Ok(()) };
        }
        let chains = self.chains.as_ref().ok_or(CertificateError::UnknownIssuer)?;
        match chains.verify_server_cert(own, intermediates, host, &[], now) {
            // The name comes last, so the chain is sound.
            Err(Error::InvalidCertificate(
                CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. },
            )) => Ok(()),
            verdict => verdict.map(drop),
        }
    }
}

/// The web's rules, and the two kinds of certificate that libpq takes beyond them: one that is its own root, and one
/// that names its host only as its common name.
#[derive(Debug)]
pub(super) struct Verifier {
    /// With none, any certificate will do.
    pub trust: Option<Trust>,
    pub checks_name: bool,
    pub algorithms: WebPkiSupportedAlgorithms,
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
        let Some(trust) = &self.trust else { return Ok(ServerCertVerified::assertion()) };
        trust.check(own, intermediates, host, now)?;
        if self.checks_name && !has_common_name(&fields(own)?, &host.to_str()) {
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

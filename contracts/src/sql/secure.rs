//! TLS for PostgreSQL, which verifies as much as `sslmode` asks for.

use std::path::Path;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{
    ClientConfig, ClientConnection, DigitallySignedStruct, Error, RootCertStore, SignatureScheme,
};
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::address::{Address, SslMode};
use crate::tls;

pub fn session(address: &Address) -> Result<ClientConnection, String> {
    let trusted = match &address.authorities {
        _ if address.ssl_mode < SslMode::VerifyCa => Vec::new(),
        Some(file) => {
            tls::certificates(Path::new(file)).map_err(|it| format!("`sslrootcert` {it}"))?
        }
        None if address.ssl_mode == SslMode::VerifyCa => {
            return Err("with public authorities `verify-ca` would accept anyone; give `sslrootcert`, or use `verify-full`".to_owned());
        }
        None => tls::authorities()?,
    };
    let provider = tls::provider();
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(trusted.iter().cloned());
    let verifier = Verifier {
        mode: address.ssl_mode,
        roots,
        trusted,
        algorithms: provider.signature_verification_algorithms,
    };
    let builder = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|error| error.to_string())?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier));
    let config = match &address.identity {
        None => builder.with_no_client_auth(),
        Some((certificate, key)) => {
            let chain = tls::certificates(Path::new(certificate))
                .map_err(|it| format!("`sslcert` {it}"))?;
            let key = PrivateKeyDer::from_pem_file(key)
                .map_err(|it| format!("`sslkey` cannot be read: {it}"))?;
            builder
                .with_client_auth_cert(chain, key)
                .map_err(|it| format!("`sslkey` cannot be used: {it}"))?
        }
    };
    let name = ServerName::try_from(address.host.clone()).map_err(|error| error.to_string())?;
    ClientConnection::new(Arc::new(config), name).map_err(|error| error.to_string())
}

#[derive(Debug)]
struct Verifier {
    mode: SslMode,
    roots: RootCertStore,
    trusted: Vec<CertificateDer<'static>>,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.mode >= SslMode::VerifyCa {
            let parsed = ParsedCertificate::try_from(own)?;
            let all = self.algorithms.all;
            match verify_server_cert_signed_by_trust_anchor(&parsed, &self.roots, chain, now, all) {
                // A self-signed certificate is often its own authority. Its dates were checked first.
                Err(error)
                    if self.trusted.contains(own)
                        && format!("{error:?}").contains("CaUsedAsEndEntity") => {}
                verdict => verdict?,
            }
            if self.mode == SslMode::VerifyFull {
                verify_server_name(&parsed, name)?;
            }
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        crypto::verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

/// What binds a login to this server: its certificate, under the hash of its signature (RFC 5929).
pub fn end_point(certificate: &[u8]) -> Option<Vec<u8>> {
    const RSA: &[u8] = &[0x2A, 0x86, 0x48, 0x86, 0xF7, 0x0D, 1, 1];
    const ECDSA: &[u8] = &[0x2A, 0x86, 0x48, 0xCE, 0x3D, 4, 3];
    let (_signed, rest) = element(element(certificate)?.0)?;
    let (algorithm, _) = element(element(rest)?.0)?;
    match algorithm.split_last()? {
        (11, RSA) | (2, ECDSA) => Some(Sha256::digest(certificate).to_vec()),
        (12, RSA) | (3, ECDSA) => Some(Sha384::digest(certificate).to_vec()),
        (13, RSA) | (4, ECDSA) => Some(Sha512::digest(certificate).to_vec()),
        _ => None,
    }
}

/// The content of the first DER element, and what follows it.
fn element(der: &[u8]) -> Option<(&[u8], &[u8])> {
    let ([_tag, first], rest) = der.split_first_chunk()?;
    let Some(width) = first.checked_sub(0x80) else {
        return rest.split_at_checked((*first).into());
    };
    let (digits, rest) = rest.split_at_checked(width.into())?;
    rest.split_at_checked(
        digits
            .iter()
            .fold(0, |length, it| length << 8 | usize::from(*it)),
    )
}

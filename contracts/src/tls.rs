//! Whom TLS trusts, for HTTP and PostgreSQL alike.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

/// Where Debian, Fedora and the BSDs keep theirs. The platform's own verifier would add libraries
/// that every command has to load.
const SYSTEM_BUNDLES: [&str; 3] = [
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/ssl/cert.pem",
];

#[allow(
    deprecated,
    reason = "it lacks post-quantum key exchange, but the other provider is a far larger build"
)]
pub fn provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// Mozilla's authorities, the system's, and those that the user's environment names.
pub fn authorities() -> Result<Vec<CertificateDer<'static>>, String> {
    let mut all = webpki_root_certs::TLS_SERVER_ROOT_CERTS.to_vec();
    let system = SYSTEM_BUNDLES
        .iter()
        .find_map(|it| certificates(Path::new(it)).ok());
    all.extend(system.into_iter().flatten());
    for name in ["SSL_CERT_FILE", "NODE_EXTRA_CA_CERTS"] {
        if let Some(file) = std::env::var_os(name).filter(|it| !it.is_empty()) {
            let found = certificates(&PathBuf::from(file));
            all.extend(found.map_err(|cause| format!("the file of {name} {cause}"))?);
        }
    }
    Ok(all)
}

/// The error goes on from the name of the file.
pub fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>, String> {
    match CertificateDer::pem_file_iter(file).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(found) if found.is_empty() => Err("has no PEM certificate in it".to_owned()),
        Ok(found) => Ok(found),
        Err(error) => Err(format!("cannot be read: {error}")),
    }
}

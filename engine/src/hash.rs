//! Hashes that are stored or printed, and so must never change.

use sha2::{Digest, Sha256};

/// The first `bytes` of the SHA-256 of `content`, in hexadecimal.
pub fn short_hash(content: impl AsRef<[u8]>, bytes: usize) -> String {
    let digest = Sha256::digest(content);
    let digits = digest
        .iter()
        .take(bytes)
        .flat_map(|byte| [byte >> 4, byte & 15]);
    digits
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

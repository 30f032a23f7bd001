//! A file's name as text, whatever its bytes: each that is not UTF-8 stands as `\xE9`.

use std::borrow::Cow;
use std::ffi::OsStr;

const ESCAPE: &str = "\\x";

/// No two names read alike, so one file cannot hide behind another.
pub fn readable(name: &[u8]) -> String {
    let mut text = String::with_capacity(name.len());
    for chunk in name.utf8_chunks() {
        let mut rest = chunk.valid();
        while let Some((before, after)) = rest.split_once('\\') {
            let looks_escaped = escaped_byte(&rest[before.len()..]).is_some();
            text.extend([before, if looks_escaped { "\\x5C" } else { "\\" }]);
            rest = after;
        }
        text += rest;
        text.extend(chunk.invalid().iter().map(|it| format!("{ESCAPE}{it:02X}")));
    }
    text
}

/// The way back from [`readable`].
#[cfg(unix)]
pub fn real(text: &str) -> Cow<'_, OsStr> {
    if !text.contains('\\') {
        return Cow::Borrowed(text.as_ref());
    }
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some(at) = rest.find('\\') {
        let byte = escaped_byte(&rest[at..]);
        bytes.extend(rest[..at].bytes().chain([byte.unwrap_or(b'\\')]));
        rest = &rest[at + byte.map_or(1, |_| ESCAPE.len() + 2)..];
    }
    bytes.extend(rest.bytes());
    Cow::Owned(std::os::unix::ffi::OsStringExt::from_vec(bytes))
}

#[cfg(not(unix))]
pub fn real(text: &str) -> Cow<'_, OsStr> {
    Cow::Borrowed(text.as_ref())
}

/// Never a `/` or a `.`, which would let a path pass for another.
fn escaped_byte(text: &str) -> Option<u8> {
    let digits = text.strip_prefix(ESCAPE)?.get(..2)?;
    let byte = u8::from_str_radix(digits, 16).ok()?;
    ((byte == b'\\' || !byte.is_ascii()) && digits == format!("{byte:02X}")).then_some(byte)
}

#[cfg(all(test, unix))]
#[test]
fn every_name_comes_back() {
    for name in [
        &b"caf\xC3\xA9/a b"[..],
        b"\xE9\\\xFF",
        b"\\xE9",
        b"\\x5CxE9",
        b"\\x2F\\xe9\\x",
    ] {
        assert_eq!(real(&readable(name)).as_encoded_bytes(), name);
    }
}

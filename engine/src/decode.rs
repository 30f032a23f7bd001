//! Bytes to text, whatever the encoding.

use std::borrow::Cow;

/// Git looks as far for a NUL byte before it calls a file text.
const SNIFFED_BYTES: usize = 8000;

/// What Windows-1252 has at 0x80 to 0x9F. Its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of a file, less any byte-order mark, or `None` if it is binary.
///
/// UTF-16 is known by its mark. Bytes that are not UTF-8 are read as Windows-1252.
pub fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let bytes = match bytes {
        [0xFF, 0xFE, rest @ ..] => return utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => return utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest,
        _ => bytes,
    };
    if is_binary(bytes) {
        return None;
    }
    Some(str::from_utf8(bytes).map_or_else(|_| Cow::Owned(mixed(bytes)), Cow::Borrowed))
}

/// Like [`decode`], with no copy of plain UTF-8, and with `\n` for line ends that are a bare `\r`.
pub(crate) fn owned(bytes: Vec<u8>) -> Option<String> {
    let text = match String::from_utf8(bytes) {
        Ok(text) if !text.starts_with('\u{FEFF}') => (!is_binary(text.as_bytes())).then_some(text),
        Ok(text) => decode(text.as_bytes()).map(Cow::into_owned),
        Err(error) => decode(error.as_bytes()).map(Cow::into_owned),
    }?;
    let has_bare_returns = !text.trim_end().contains('\n') && text.trim_end().contains('\r');
    Some(if has_bare_returns {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    })
}

fn is_binary(bytes: &[u8]) -> bool {
    memchr::memchr(0, &bytes[..bytes.len().min(SNIFFED_BYTES)]).is_some()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Cow<'_, str>> {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    (!units.contains(&0)).then(|| String::from_utf16_lossy(&units).into())
}

fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| {
            let special = WINDOWS_1252
                .chars()
                .nth(usize::from(byte).wrapping_sub(0x80));
            special.unwrap_or(char::from(byte))
        }));
    }
    text
}

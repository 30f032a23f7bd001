//! Building URLs, and telling their servers apart.

use std::net::IpAddr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode,
};
use ureq::http::Uri;

const IN_COMPONENT: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');
const IN_TARGET: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'`')
    .add(b'{')
    .add(b'}');

pub fn encode_component(text: &str) -> String {
    utf8_percent_encode(text, IN_COMPONENT).to_string()
}

/// Escapes only what cannot stand in a request line.
pub fn encode_target(text: &str) -> String {
    utf8_percent_encode(text, IN_TARGET).to_string()
}

pub fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

pub struct BaseUrl {
    /// With no user, password or last slash.
    pub url: String,
    /// For the user and the password that the URL had.
    pub authorization: Option<String>,
    pub secrets: Vec<String>,
}

impl BaseUrl {
    /// The error does not quote the URL, which may hold a password.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let uri = absolute(text).ok_or("is not a URL that starts with `http://` or `https://`")?;
        if text.contains(['?', '#']) {
            return Err("has a query or a fragment, which no path can follow");
        }
        let authority = uri.authority().map_or("", |it| it.as_str());
        let (user, server) = authority.rsplit_once('@').unwrap_or(("", authority));
        let (name, password) = user.split_once(':').unwrap_or((user, ""));
        let encoded =
            (!user.is_empty()).then(|| STANDARD.encode(decode(&format!("{name}:{password}"))));
        let secret = if password.is_empty() { name } else { password };
        let scheme = uri.scheme_str().unwrap_or_default();
        Ok(Self {
            url: format!("{scheme}://{server}{}", uri.path().trim_end_matches('/')),
            authorization: encoded.as_ref().map(|it| format!("Basic {it}")),
            secrets: encoded.into_iter().chain([secret.to_owned()]).collect(),
        })
    }

    /// A parameter replaces those of the same name in the path's own query.
    pub fn join(&self, path: &str, parameters: &[(String, String)]) -> Option<Uri> {
        let (path, query) = path_and_query(path);
        let is_kept = |pair: &&str| {
            let name = decode(pair.split('=').next().unwrap_or_default());
            !pair.is_empty() && parameters.iter().all(|(given, _)| *given != name)
        };
        let kept = query.split('&').filter(is_kept).map(str::to_owned);
        let added = parameters.iter();
        let added =
            added.map(|(name, it)| format!("{}={}", encode_component(name), encode_component(it)));
        with_query(&format!("{}{path}", self.url), kept.chain(added))
    }
}

fn absolute(text: &str) -> Option<Uri> {
    let uri: Uri = encode_target(text).parse().ok()?;
    let server = uri.authority()?.as_str().rsplit('@').next()?;
    let has_valid_port = uri.port().is_some() || Some(server) == uri.host();
    let is_web = matches!(uri.scheme_str()?, "http" | "https");
    (is_web && has_valid_port && !uri.host()?.is_empty()).then_some(uri)
}

fn path_and_query(target: &str) -> (&str, &str) {
    let target = target.split('#').next().unwrap_or_default();
    target.split_once('?').unwrap_or((target, ""))
}

fn with_query(url: &str, pairs: impl Iterator<Item = String>) -> Option<Uri> {
    match pairs.collect::<Vec<_>>().join("&").as_str() {
        "" => absolute(url),
        query => absolute(&format!("{url}?{query}")),
    }
}

pub fn without_parameters(uri: &Uri, is_dropped: impl Fn(&str) -> bool) -> Option<Uri> {
    let text = uri.to_string();
    let (url, query) = path_and_query(&text);
    let kept = query.split('&').filter(|pair| !is_dropped(pair));
    with_query(url, kept.map(str::to_owned))
}

/// Where a `Location` header leads.
pub fn resolve(from: &Uri, location: &str) -> Option<Uri> {
    let (path, query) = path_and_query(location.trim());
    let (scheme, server) = (from.scheme_str()?, from.authority()?);
    let url = if path.split('/').next()?.contains(':') {
        path.to_owned()
    } else if path.starts_with("//") {
        format!("{scheme}:{path}")
    } else if path.is_empty() {
        format!("{scheme}://{server}{}", from.path())
    } else {
        let folder = if path.starts_with('/') {
            ""
        } else {
            &from.path()[..=from.path().rfind('/')?]
        };
        format!(
            "{scheme}://{server}{}",
            without_dots(&format!("{folder}{path}"))
        )
    };
    with_query(&url, [query.to_owned()].into_iter())
}

fn without_dots(path: &str) -> String {
    let mut segments = Vec::new();
    for segment in path.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    if path.ends_with("/.") || path.ends_with("/..") {
        segments.push("");
    }
    format!("/{}", segments.join("/"))
}

/// Whether credentials meant for one URL may go to the other: the same origin, or its move to HTTPS.
pub fn is_same_server(from: &Uri, to: &Uri) -> bool {
    let door = |uri: &Uri| {
        let is_secure = is_secure(uri);
        (
            is_secure,
            uri.port_u16().unwrap_or(if is_secure { 443 } else { 80 }),
        )
    };
    let host = |uri: &Uri| uri.host().map(str::to_lowercase);
    host(from) == host(to)
        && (door(from) == door(to) || (door(from), door(to)) == ((false, 80), (true, 443)))
}

pub fn is_secure(uri: &Uri) -> bool {
    uri.scheme_str() == Some("https")
}

pub fn is_loopback(uri: &Uri) -> bool {
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|it: IpAddr| it.is_loopback())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_location_is_relative_to_its_request() {
        let from = absolute("http://a.test/b/c/d?q").unwrap();
        for (location, expected) in [
            ("g", Some("http://a.test/b/c/g")),
            ("../g?x=1#top", Some("http://a.test/b/g?x=1")),
            ("../../../g", Some("http://a.test/g")),
            ("..", Some("http://a.test/b/")),
            ("/g h", Some("http://a.test/g%20h")),
            ("?y", Some("http://a.test/b/c/d?y")),
            ("//o.test/g", Some("http://o.test/g")),
            ("https://o.test", Some("https://o.test/")),
            ("ftp://o.test/g", None),
        ] {
            let resolved = resolve(&from, location).map(|it| it.to_string());
            assert_eq!(resolved.as_deref(), expected, "{location}");
        }
    }

    #[test]
    fn only_the_same_origin_or_its_upgrade_is_the_same_server() {
        for (from, to, expected) in [
            ("http://a.test/x", "http://A.test:80/y", true),
            ("http://a.test", "https://a.test", true),
            ("https://a.test", "http://a.test", false),
            ("https://a.test", "https://a.test:8443", false),
            ("https://a.test", "https://www.a.test", false),
            ("https://a.test", "https://a.test@b.test", false),
        ] {
            let is_same = is_same_server(&absolute(from).unwrap(), &absolute(to).unwrap());
            assert_eq!(is_same, expected, "{from} to {to}");
        }
    }
}

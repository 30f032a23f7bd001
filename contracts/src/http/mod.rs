//! An `http` step. Redirects are followed here, since the client would pass on headers of any name.

mod body;
mod url;

use std::io::{self, Read};
use std::sync::LazyLock;
use std::time::Instant;

use ureq::http::{self, HeaderMap, HeaderName, HeaderValue, Method, Response, Uri, header};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

pub use body::{Body, read_json_file};
pub use url::{BaseUrl, decode, encode_component, encode_target};

use crate::environment::Environment;
use crate::options::Settings;
use crate::run::{Answer, Captured, MOST_BYTES, Trouble};
use crate::tls;

const MOST_REDIRECTS: usize = 20;
const REDIRECTS: [u16; 5] = [301, 302, 303, 307, 308];

/// Any other header may be a credential, whatever its name.
const HARMLESS_HEADERS: [&str; 4] = ["accept", "accept-language", "content-type", "user-agent"];

static TLS: LazyLock<Result<TlsConfig, String>> = LazyLock::new(|| {
    let authorities = tls::authorities()?;
    let roots = authorities
        .iter()
        .map(|it| Certificate::from_der(it).to_owned());
    Ok(TlsConfig::builder()
        .unversioned_rustls_crypto_provider(tls::provider())
        .root_certs(RootCerts::new_with_certs(&roots.collect::<Vec<_>>()))
        .build())
});

pub struct Request {
    pub method: Method,
    pub path: String,
    pub headers: Vec<(HeaderName, HeaderValue)>,
    pub query: Vec<(String, String)>,
    pub body: Body,
}

/// One request on the way to the answer.
struct Hop {
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Option<String>,
    /// The headers and the query that the contract gave, where credentials are put.
    given: String,
}

impl Request {
    /// A redirect with the `expected` status is the answer, and is not followed.
    pub fn send(
        &self,
        settings: &Settings,
        environment: &Environment,
        expected: Option<u16>,
        deadline: Instant,
    ) -> Result<Answer, Trouble> {
        let mut hop = self
            .first_hop(settings, environment)
            .map_err(Trouble::Refused)?;
        for _ in 0..=MOST_REDIRECTS {
            let response = hop.call(deadline)?;
            let status = response.status().as_u16();
            match response.headers().get(header::LOCATION) {
                Some(location) if REDIRECTS.contains(&status) && expected != Some(status) => {
                    hop.redirect(status, &text_of(location), environment)
                        .map_err(Trouble::Refused)?;
                }
                _ => return answer(response),
            }
        }
        Err(Trouble::Refused(format!(
            "more than {MOST_REDIRECTS} redirects"
        )))
    }

    fn first_hop(&self, settings: &Settings, environment: &Environment) -> Result<Hop, String> {
        let base = settings.base_url.as_ref().ok_or("there is no base URL")?;
        let uri = base
            .join(&self.path, &self.query)
            .ok_or("`path` and `query` do not make a valid URL")?;
        let seed = format!("{} {} ", self.method, self.path);
        let body = self
            .body
            .render(&settings.options.folder, environment, &seed)?;
        let mut headers: HeaderMap = self.headers.iter().cloned().collect();
        let defaults = [
            (header::CONTENT_TYPE, body.as_ref().map(|(_, kind)| *kind)),
            (header::AUTHORIZATION, base.authorization.as_deref()),
            (
                header::USER_AGENT,
                Some(concat!("holdto/", env!("CARGO_PKG_VERSION"))),
            ),
        ];
        for (name, value) in defaults {
            if let Some(value) = value.and_then(|it| HeaderValue::from_str(it).ok()) {
                headers.entry(name).or_insert(value);
            }
        }
        let given = self.headers.iter().map(|(_, value)| text_of(value));
        let given = given.chain(uri.query().map(str::to_owned));
        Ok(Hop {
            given: given.collect::<Vec<_>>().join("\n"),
            method: self.method.clone(),
            uri,
            headers,
            body: body.map(|(text, _)| text),
        })
    }
}

impl Hop {
    fn call(&self, deadline: Instant) -> Result<Response<ureq::Body>, Trouble> {
        let left = deadline.checked_duration_since(Instant::now());
        let mut config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .allow_non_standard_methods(true)
            .timeout_global(Some(left.ok_or_else(Trouble::timed_out)?));
        if url::is_loopback(&self.uri) {
            config = config.proxy(None);
        }
        // A proxy may speak TLS too.
        if url::is_secure(&self.uri)
            || (!url::is_loopback(&self.uri) && ureq::Proxy::try_from_env().is_some())
        {
            config = config.tls_config(TLS.clone().map_err(Trouble::Refused)?);
        }
        let agent = config.build().new_agent();
        let mut request = http::Request::new(());
        *request.method_mut() = self.method.clone();
        *request.uri_mut() = self.uri.clone();
        *request.headers_mut() = self.headers.clone();
        // Some servers refuse these methods without a length.
        let needs_body = matches!(self.method, Method::POST | Method::PUT | Method::PATCH);
        let sent = match self.body.as_deref().or(needs_body.then_some("")) {
            Some(body) => agent.run(request.map(|()| body)),
            None => agent.run(request),
        };
        sent.map_err(trouble)
    }

    fn redirect(
        &mut self,
        status: u16,
        location: &str,
        environment: &Environment,
    ) -> Result<(), String> {
        let invalid = || format!("a redirect to `{location}`, which is not an HTTP URL");
        let mut next = url::resolve(&self.uri, location).ok_or_else(invalid)?;
        let becomes_get = match status {
            303 => self.method != Method::HEAD,
            301 | 302 => self.method == Method::POST,
            _ => false,
        };
        if becomes_get {
            (self.method, self.body) = (Method::GET, None);
            self.headers.remove(header::CONTENT_TYPE);
            self.headers.remove(header::CONTENT_LENGTH);
        }
        if !url::is_same_server(&self.uri, &next) {
            if self
                .body
                .as_ref()
                .is_some_and(|it| environment.shows_in(it))
            {
                return Err(format!(
                    "a redirect to another host, which was not followed since the body holds a value \
                     from the environment: {location}"
                ));
            }
            let kept = self.headers.iter().filter(|(name, value)| {
                HARMLESS_HEADERS.contains(&name.as_str()) && !environment.shows_in(&text_of(value))
            });
            self.headers = kept
                .map(|(name, value)| (name.clone(), value.clone()))
                .collect();
            next = url::without_parameters(&next, |it| environment.shows_in(it))
                .ok_or_else(invalid)?;
            // Unlike a parameter, a part of the path cannot be left out.
            if environment.has_credential(&next.to_string(), &self.given) {
                return Err(format!(
                    "a redirect to another host, which was not followed since its address holds a \
                     credential: {location}"
                ));
            }
        }
        self.uri = next;
        Ok(())
    }
}

fn answer(response: Response<ureq::Body>) -> Result<Answer, Trouble> {
    let (head, body) = response.into_parts();
    let mut bytes = Vec::new();
    let mut capped = body.into_reader().take(MOST_BYTES as u64 + 1);
    match capped.read_to_end(&mut bytes).map_err(ureq::Error::from) {
        Ok(_) => {}
        // The answer to HEAD names the encoding of a body that it does not have.
        Err(ureq::Error::Decompress(_, cause))
            if bytes.is_empty() && cause.kind() == io::ErrorKind::UnexpectedEof => {}
        Err(error) => return Err(trouble(error)),
    }
    Ok(Answer {
        http_status: Some(head.status.as_u16()),
        content_type: head
            .headers
            .get(header::CONTENT_TYPE)
            .map(text_of)
            .unwrap_or_default(),
        body: Captured::new(&bytes),
        ..Answer::default()
    })
}

fn text_of(value: &HeaderValue) -> String {
    String::from_utf8_lossy(value.as_bytes()).into_owned()
}

fn trouble(error: ureq::Error) -> Trouble {
    let of_tls = |error: &rustls::Error| {
        let hint = match error {
            rustls::Error::InvalidCertificate(_) => {
                "; SSL_CERT_FILE may name an authority of your own"
            }
            _ => "",
        };
        Trouble::Refused(format!("TLS failed: {error}{hint}"))
    };
    match error {
        ureq::Error::Timeout(_) => Trouble::timed_out(),
        ureq::Error::Rustls(error) => of_tls(&error),
        ureq::Error::Io(error) if error.kind() == io::ErrorKind::TimedOut => Trouble::timed_out(),
        ureq::Error::Io(error) => match error.get_ref().and_then(|it| it.downcast_ref()) {
            Some(error) => of_tls(error),
            None => Trouble::Unreachable(error.to_string()),
        },
        error => Trouble::Unreachable(error.to_string()),
    }
}

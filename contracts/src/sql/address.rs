//! A PostgreSQL URL, read as `psql` reads it.

use std::collections::HashMap;

use crate::environment::{Environment, lookup};
use crate::http::decode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SslMode {
    Disable,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

pub struct Address {
    /// A name, an address, or the folder of a Unix socket.
    pub host: String,
    pub port: u16,
    pub user: String,
    pub password: Option<String>,
    pub database: Option<String>,
    pub options: Option<String>,
    pub ssl_mode: SslMode,
    /// `None` for the authorities that HTTP trusts.
    pub authorities: Option<String>,
    /// The files of a certificate and its key.
    pub identity: Option<(String, String)>,
    pub requires_channel_binding: bool,
}

impl Address {
    /// The error goes on from the variable's name, and quotes nothing of its value.
    pub fn parse(url: &str, environment: &Environment) -> Result<Self, String> {
        let parts =
            parts(url).ok_or("is not a URL such as `postgres://user:password@host/database`")?;
        let get = |key: &str, variable: &str| {
            let given = parts.get(key).cloned().filter(|it| !it.is_empty());
            given
                .or_else(|| lookup(variable))
                .filter(|it| !it.is_empty())
        };
        let password = get("password", "PGPASSWORD").inspect(|it| environment.hide("", it));
        let host = get("host", "PGHOST").unwrap_or_else(|| "localhost".to_owned());
        if host.contains(',') {
            return Err("names several hosts; name one".to_owned());
        }
        let port = get("port", "PGPORT").map_or(Ok(5432), |it| it.parse()).map_err(
            |_| "has a port that is not a number; in a password, write `/` as `%2F` and `?` as `%3F`",
        )?;
        let user = get("user", "PGUSER").or_else(|| lookup("USER"));
        let authorities = get("sslrootcert", "PGSSLROOTCERT");
        let wants_ssl = parts.get("ssl").is_some_and(|it| it == "true" || it == "1");
        let ssl_mode = match (
            get("sslmode", "PGSSLMODE").as_deref(),
            authorities.as_deref(),
        ) {
            (Some("disable"), _) => SslMode::Disable,
            (Some("verify-full"), _) | (_, Some("system")) => SslMode::VerifyFull,
            (Some("verify-ca"), _) | (Some("require"), Some(_)) => SslMode::VerifyCa,
            (Some("require" | "no-verify"), _) => SslMode::Require,
            (None, _) if wants_ssl => SslMode::VerifyFull,
            (None | Some("prefer" | "allow"), _) => SslMode::Prefer,
            _ => {
                let modes = "`disable`, `prefer`, `require`, `verify-ca` or `verify-full`";
                return Err(format!("has an unknown `sslmode`; use {modes}"));
            }
        };
        let identity = match (get("sslcert", "PGSSLCERT"), get("sslkey", "PGSSLKEY")) {
            (Some(certificate), Some(key)) => Some((certificate, key)),
            (None, None) => None,
            _ => return Err("has only one of `sslcert` and `sslkey`; give both".to_owned()),
        };
        Ok(Self {
            host,
            port,
            user: user.ok_or("names no user; write `postgres://user@host/database`")?,
            password,
            database: get("dbname", "PGDATABASE"),
            options: get("options", "PGOPTIONS"),
            ssl_mode,
            authorities: authorities.filter(|it| it != "system"),
            identity,
            requires_channel_binding: get("channel_binding", "PGCHANNELBINDING")
                .is_some_and(|it| it == "require"),
        })
    }
}

/// Each part under the name that it would have as a parameter. Those of other tools do no harm.
fn parts(url: &str) -> Option<HashMap<String, String>> {
    let rest = url
        .strip_prefix("postgres://")
        .or_else(|| url.strip_prefix("postgresql://"))?;
    let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (authority, database) = rest.split_once('/').unwrap_or((rest, ""));
    let (login, server) = authority.rsplit_once('@').unwrap_or(("", authority));
    let (user, password) = login.split_once(':').unwrap_or((login, ""));
    let (host, port) = match server.strip_prefix('[') {
        Some(rest) => rest
            .split_once(']')
            .map(|(host, port)| (host, port.trim_start_matches(':')))?,
        None => server.rsplit_once(':').unwrap_or((server, "")),
    };
    let own = [
        ("user", user),
        ("password", password),
        ("host", host),
        ("port", port),
        ("dbname", database),
    ];
    let parameters = query.split('&').filter_map(|pair| pair.split_once('='));
    let all = own.into_iter().chain(parameters);
    Some(
        all.map(|(key, value)| (decode(key), decode(value)))
            .collect(),
    )
}

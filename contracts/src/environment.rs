//! `${NAME}` in a contract. Each value that is handed out is kept, so that it can be masked.

use std::cell::RefCell;

use serde_json::Value;

use crate::mask::Mask;

/// A program that a step runs may print such a variable, though no contract names it.
const SECRET_WORDS: [&str; 11] = [
    "AUTH",
    "COOKIE",
    "CREDENTIAL",
    "CREDENTIALS",
    "DSN",
    "KEY",
    "PASS",
    "PASSWD",
    "PAT",
    "PRIVATE",
    "WEBHOOK",
];
const SECRET_STEMS: [&str; 6] = [
    "APIKEY",
    "PASSPHRASE",
    "PASSWORD",
    "_PWD",
    "SECRET",
    "TOKEN",
];

/// A shorter value under such a name is a switch, as in `USE_AUTH=true`.
const SHORTEST_UNNAMED_SECRET: usize = 6;

/// How much of a value or an error is shown.
const BRIEF_CHARS: usize = 400;

pub struct Environment {
    /// What the contracts and the flags name.
    named: RefCell<Mask>,
    /// That, and whatever else looks like a secret.
    all: RefCell<Mask>,
}

pub fn lookup(name: &str) -> Option<String> {
    let is_valid = !name.is_empty() && !name.contains(['=', '\0']);
    let value = is_valid.then(|| std::env::var_os(name))??;
    Some(value.to_string_lossy().into_owned())
}

impl Environment {
    pub fn new() -> Self {
        let mut all = Mask::default();
        for (name, value) in std::env::vars_os() {
            let (name, value) = (name.to_string_lossy(), value.to_string_lossy());
            for secret in password_in(&value)
                .into_iter()
                .chain(secret_settings(&value))
            {
                all.add("", secret);
            }
            if sounds_secret(&name) && value.len() >= SHORTEST_UNNAMED_SECRET {
                all.add(&name, &value);
            }
        }
        Self {
            named: RefCell::default(),
            all: RefCell::new(all),
        }
    }

    /// Reports show `${name}` in place of this value, or `***` if the name is empty.
    pub fn hide(&self, name: &str, value: &str) {
        self.named.borrow_mut().add(name, value);
        self.all.borrow_mut().add(name, value);
    }

    pub fn take(&self, name: &str) -> Option<String> {
        lookup(name).inspect(|value| self.hide(name, value))
    }

    /// The error has the names that are not set.
    pub fn expand(&self, text: &str) -> Result<String, Vec<String>> {
        let is_name = |it: char| it.is_ascii_uppercase() || it.is_ascii_digit() || it == '_';
        let mut pieces = text.split("${");
        let mut expanded = pieces.next().unwrap_or_default().to_owned();
        let mut unset = Vec::new();
        for piece in pieces {
            match piece.split_once('}') {
                Some((name, rest)) if !name.is_empty() && name.chars().all(is_name) => {
                    match self.take(name) {
                        Some(value) => expanded += &value,
                        None => unset.push(name.to_owned()),
                    }
                    expanded += rest;
                }
                _ => expanded.extend(["${", piece]),
            }
        }
        if unset.is_empty() {
            Ok(expanded)
        } else {
            Err(unset)
        }
    }

    /// Expands every string in a value. Keys stay as they are.
    pub fn expand_all(&self, value: &mut Value) -> Result<(), Vec<String>> {
        match value {
            Value::String(text) => self.expand(text).map(|expanded| *text = expanded),
            Value::Array(items) => items.iter_mut().try_for_each(|it| self.expand_all(it)),
            Value::Object(fields) => fields.values_mut().try_for_each(|it| self.expand_all(it)),
            _ => Ok(()),
        }
    }

    /// Hides the variables that the shell expands itself: `$NAME`, `${NAME:-default}`.
    pub fn hide_those_in_script(&self, script: &str) {
        for piece in script.split('$').skip(1) {
            let piece = piece.strip_prefix('{').unwrap_or(piece);
            let mut words = piece.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
            self.take(words.next().unwrap_or_default());
        }
    }

    /// Whether a text holds a value that a contract took from the environment.
    pub fn shows_in(&self, text: &str) -> bool {
        self.named.borrow().shows_in(text)
    }

    /// Whether a text holds a value that a contract took, and that is a secret or is in `sent` too.
    pub fn has_credential(&self, text: &str, sent: &str) -> bool {
        let mask = self.named.borrow();
        let sent = mask.labels_in(sent);
        mask.labels_in(text).into_iter().any(|label| {
            let name = label.strip_prefix("${").and_then(|it| it.strip_suffix('}'));
            name.is_none_or(sounds_secret) || sent.contains(label)
        })
    }

    /// The start of a text, masked.
    pub fn excerpt(&self, text: &str, most_chars: usize) -> String {
        self.all.borrow().excerpt(text, most_chars)
    }

    pub fn brief(&self, text: &str) -> String {
        self.excerpt(text, BRIEF_CHARS)
    }

    /// Masked, in quotes, with line ends made visible.
    pub fn quoted(&self, text: &str) -> String {
        self.quoted_up_to(text, BRIEF_CHARS)
    }

    pub fn quoted_up_to(&self, text: &str, most_chars: usize) -> String {
        Value::from(self.excerpt(text, most_chars.min(BRIEF_CHARS))).to_string()
    }
}

fn sounds_secret(name: &str) -> bool {
    let name = name.to_uppercase();
    SECRET_STEMS.iter().any(|stem| name.contains(stem))
        || name.split('_').any(|word| SECRET_WORDS.contains(&word))
}

fn password_in(url: &str) -> Option<&str> {
    let authority = url.split_once("://")?.1.split('/').next()?;
    Some(authority.rsplit_once('@')?.0.split_once(':')?.1)
}

/// Those of a connection string or a URL's query: `host=db password=…`, `?token=…`.
fn secret_settings(value: &str) -> impl Iterator<Item = &str> {
    let settings = value.split([' ', ';', '?', '&']);
    let settings = settings.filter_map(|it| it.split_once('='));
    settings
        .filter(|(name, _)| {
            sounds_secret(name.trim_start_matches('-')) || name.eq_ignore_ascii_case("pwd")
        })
        .map(|(_, value)| value.trim_matches(['"', '\'']))
        .filter(|value| value.len() >= SHORTEST_UNNAMED_SECRET)
}

//! The body of a request, with its `fake(…)` values made up.

use std::fs;
use std::path::Path;

use jiff::{SignedDuration, Timestamp};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::environment::Environment;
use crate::run::MOST_BYTES;
use crate::tls;

pub enum Body {
    None,
    Text(String),
    Json(Value),
    JsonFile(String),
}

impl Body {
    /// The text and its content type. The same `seed` makes up the same values, ids and dates aside.
    pub fn render(
        &self,
        folder: &Path,
        environment: &Environment,
        seed: &str,
    ) -> Result<Option<(String, &'static str)>, String> {
        let mut json = match self {
            Self::None => return Ok(None),
            Self::Text(text) => return Ok(Some((text.clone(), "text/plain;charset=UTF-8"))),
            Self::Json(value) => value.clone(),
            Self::JsonFile(name) => read_json_file(folder, name, environment)?,
        };
        make_up(&mut json, seed);
        Ok(Some((json.to_string(), "application/json")))
    }
}

pub fn read_json_file(
    folder: &Path,
    name: &str,
    environment: &Environment,
) -> Result<Value, String> {
    let file = folder.join(name);
    let unreadable =
        |error| format!("cannot read `{name}`, which is relative to where holdto runs: {error}");
    let found = file.metadata().map_err(unreadable)?;
    if !found.is_file() || found.len() > MOST_BYTES as u64 {
        return Err(format!(
            "`{name}` must be a regular file of at most {} MiB",
            MOST_BYTES >> 20
        ));
    }
    let text = fs::read_to_string(file).map_err(unreadable)?;
    let mut value = serde_json::from_str(text.trim_start_matches('\u{FEFF}'))
        .map_err(|error| format!("`{name}` is not JSON: {error}"))?;
    environment.expand_all(&mut value).map_err(|unset| {
        format!(
            "`{name}` needs the variable {}, which is not set",
            unset.join(" and ")
        )
    })?;
    Ok(value)
}

fn make_up(value: &mut Value, seed: &str) {
    match value {
        Value::String(text) => {
            let recipe = text
                .strip_prefix("fake(")
                .and_then(|it| it.strip_suffix(')'));
            if let Some(made) = recipe.and_then(|it| fake(it, seed)) {
                *value = made;
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                make_up(item, &format!("{seed}[{index}]"));
            }
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                make_up(field, &format!("{seed}.{key}"));
            }
        }
        _ => {}
    }
}

/// `None` leaves the text as it is.
fn fake(recipe: &str, seed: &str) -> Option<Value> {
    let noise = Sha256::digest(seed);
    let roll = u64::from_le_bytes(*noise.first_chunk()?);
    let between = |least: i64, most: i64| {
        let span = most.checked_sub(least)?.checked_add(1)?;
        least.checked_add_unsigned(roll.checked_rem(span.try_into().ok()?)?)
    };
    let mut words = recipe.split(',').map(str::trim);
    Some(match words.next()? {
        "uuid" => uuid()?.into(),
        "email" => format!("user{}@example.com", between(1000, 9999)?).into(),
        "bool" => (roll % 2 == 0).into(),
        "int" => {
            let mut bound = |default| words.next().map_or(Some(default), |it| it.parse().ok());
            between(bound(1)?, bound(100)?)?.into()
        }
        "string" => {
            let letters = noise.iter().rev().map(|it| char::from(b'a' + it % 26));
            letters
                .take(between(6, 14)?.try_into().ok()?)
                .collect::<String>()
                .into()
        }
        "isoDate" => {
            let offset = SignedDuration::from_hours(24 * between(-30, 30)?);
            format!("{:.3}", Timestamp::now().checked_add(offset).ok()?).into()
        }
        _ => return None,
    })
}

/// Version 4.
fn uuid() -> Option<String> {
    let mut bytes = [0; 16];
    tls::provider().secure_random.fill(&mut bytes).ok()?;
    bytes[6] = bytes[6] & 0x0F | 0x40;
    bytes[8] = bytes[8] & 0x3F | 0x80;
    let digits = format!("{:032x}", u128::from_be_bytes(bytes));
    Some(
        [0..8, 8..12, 12..16, 16..20, 20..32]
            .map(|part| &digits[part])
            .join("-"),
    )
}

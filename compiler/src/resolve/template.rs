//! Fills a concept's checks with what its phrase captured.

use holdto_engine::checkset::{CodeRule, Rule};
use serde_json::{Map, Value};

use super::draft::code_rule;
use super::{Draft, Variant};
use crate::context::Facts;
use crate::phrase::{Capture, Repeat, SlotKind};
use crate::rulesets::{Concept, Need};
use crate::shape::{self, glob};

const REGEX_KEYS: &[&str] = &[
    "regex",
    "name_regex",
    "matches",
    "require",
    "forbid",
    "each",
    "branch",
];
const GLOB_KEYS: &[&str] = &[
    "paths",
    "except",
    "allow",
    "any_of",
    "together_with",
    "leads_to",
];
const NUMBER_KEYS: &[&str] = &["max", "min", "max_width", "older_than_days", "position"];
/// More items than this in one list are not a rule that somebody wrote by hand.
const LONGEST_LIST: usize = 64;

/// One draft, or one for each item of a `+` slot.
pub fn drafts(concept: &Concept, captures: &[Capture], facts: &Facts) -> Vec<Draft> {
    let mut fillings = vec![captures.to_vec()];
    for (index, capture) in captures
        .iter()
        .enumerate()
        .filter(|(_, capture)| capture.slot.repeat == Repeat::Each)
    {
        let single = |filling: &Vec<Capture>, value: &String| {
            let mut filling = filling.clone();
            filling[index].values = vec![value.clone()];
            filling
        };
        fillings = fillings
            .iter()
            .flat_map(|filling| {
                capture
                    .values
                    .iter()
                    .map(move |value| single(filling, value))
            })
            .take(LONGEST_LIST)
            .collect();
    }
    fillings
        .iter()
        .filter_map(|captures| {
            draft(
                concept,
                &Filler {
                    captures,
                    folder: &facts.folder,
                },
            )
        })
        .collect()
}

fn draft(concept: &Concept, filler: &Filler<'_>) -> Option<Draft> {
    let checks: Vec<Map<String, Value>> = serde_json::from_str(concept.checks).ok()?;
    let in_words = |text: &str| {
        filler.replace(text, |capture| {
            let quoted = !matches!(capture.slot.kind, SlotKind::Number | SlotKind::Word);
            capture
                .values
                .iter()
                .map(|value| {
                    if quoted {
                        format!("`{value}`")
                    } else {
                        value.clone()
                    }
                })
                .collect::<Vec<_>>()
                .join(", ")
        })
    };
    Some(Draft {
        id: filler.replace(&concept.id, |capture| {
            shape::slug(&capture.values.join(" "))
        }),
        title: in_words(&concept.title),
        action: in_words(&concept.action),
        category: concept.category,
        severity: concept.severity,
        variants: checks
            .into_iter()
            .map(|check| variant(filler.object(check)))
            .collect::<Option<_>>()?,
        only: concept.only,
        except: concept.except.clone(),
        layout: concept.layout,
        local: concept.local,
        secret: concept.secret,
        needs_place: concept.needs.contains(&Need::Place),
        gathers: concept.gathers,
        ..Draft::default()
    })
}

fn variant(mut check: Map<String, Value>) -> Option<Variant> {
    let mut list = |key: &str| {
        check
            .remove(key)
            .map_or(Some(Vec::new()), |value| serde_json::from_value(value).ok())
    };
    let (languages, paths, except) = (list("languages")?, list("paths")?, list("except")?);
    let explicit = check.remove("explicit").is_some();
    let rule = if check.contains_key("kind") {
        serde_json::from_value::<Rule>(check.into()).ok()?
    } else {
        code_rule(serde_json::from_value::<CodeRule>(check.into()).ok()?)
    };
    Some(Variant {
        rule,
        languages,
        paths,
        except,
        explicit,
    })
}

struct Filler<'a> {
    captures: &'a [Capture],
    folder: &'a str,
}

impl Filler<'_> {
    fn replace(&self, text: &str, render: impl Fn(&Capture) -> String) -> String {
        // One pass, so that a captured `<name>` is not itself taken for a slot.
        let mut out = String::new();
        let mut rest = text;
        while let Some(open) = rest.find('<') {
            let (before, from) = rest.split_at(open);
            let capture = self.captures.iter().find(|capture| {
                from[1..]
                    .strip_prefix(&capture.slot.name)
                    .is_some_and(|after| after.starts_with('>'))
            });
            out.push_str(before);
            out.push_str(&capture.map_or("<".to_owned(), &render));
            rest = &from[capture.map_or(1, |capture| capture.slot.name.len() + 2)..];
        }
        out + rest
    }

    fn object(&self, fields: Map<String, Value>) -> Map<String, Value> {
        fields
            .into_iter()
            .map(|(key, value)| (key.clone(), self.value(&key, value)))
            .collect()
    }

    fn value(&self, key: &str, value: Value) -> Value {
        match value {
            Value::Object(fields) => self.object(fields).into(),
            Value::Array(items) => items
                .into_iter()
                .map(|item| self.value(key, item))
                .flat_map(|item| {
                    if let Value::Array(several) = item {
                        several
                    } else {
                        vec![item]
                    }
                })
                .collect(),
            Value::String(text) => self.text(key, &text),
            other => other,
        }
    }

    fn text(&self, key: &str, text: &str) -> Value {
        let Some(capture) = self
            .captures
            .iter()
            .find(|capture| text.contains(&format!("<{}>", capture.slot.name)))
        else {
            return text.into();
        };
        if REGEX_KEYS.contains(&key) {
            return self
                .replace(text, |capture| alternation(capture, key))
                .into();
        }
        if NUMBER_KEYS.contains(&key) {
            return capture
                .values
                .first()
                .and_then(|value| value.parse::<u32>().ok())
                .into();
        }
        let is_whole = text.len() == capture.slot.name.len() + 2;
        let mut filled = Vec::new();
        for value in &capture.values {
            if GLOB_KEYS.contains(&key) && is_whole {
                filled.extend(glob::from_path(value, self.folder));
                continue;
            }
            filled.push(self.replace(text, |other| {
                let value = if other == capture {
                    value
                } else {
                    &other.values[0]
                };
                match other.slot.kind {
                    _ if GLOB_KEYS.contains(&key) => {
                        glob::wildcards(value.trim_start_matches("./").trim_end_matches('/'))
                    }
                    SlotKind::Name if key == "name" => super::matchers::name_pattern(value),
                    SlotKind::Module if key == "name" => value.replace("::", "."),
                    _ => value.clone(),
                }
            }));
        }
        if let [one] = filled.as_slice() {
            one.clone().into()
        } else {
            filled.into()
        }
    }
}

/// The captured values as a regular expression. Placeholders such as `<ticket>` match anything.
fn alternation(capture: &Capture, key: &str) -> String {
    let one = |value: &String| match capture.slot.kind {
        SlotKind::Number => value.clone(),
        // "Services" are classes whose names end in `Service`.
        SlotKind::Word if key == "name_regex" => {
            regex_syntax::escape(&crate::tokens::stem(&value.to_lowercase())) + "e?"
        }
        SlotKind::Name if key == "name_regex" => regex_syntax::escape(&shape::dotted(value)),
        _ => {
            let bare = value.trim_end_matches("...").trim_end_matches('…');
            let open = if key == "branch" || key == "each" {
                glob::wildcards(bare)
            } else {
                bare.to_owned()
            };
            regex_syntax::escape(&open).replace(r"\*", if open == bare { r"\*" } else { ".+" })
        }
    };
    match capture.values.as_slice() {
        [value] if capture.slot.kind == SlotKind::Number => one(value),
        values => format!(
            "(?:{})",
            values.iter().map(one).collect::<Vec<_>>().join("|")
        ),
    }
}

//! What is under `expect`. A key that is not understood is an error, since it would pass unchecked.

use std::time::Duration;

use serde_json::Value;

use super::Reader;
use super::fields::hint;
use crate::model::{Demand, Expectation, Stream, TextDemand};
use crate::pattern::Pattern;
use crate::yaml::{Entry, Node};

const KEYS: [(&str, &[&str]); 3] = [
    (
        "http",
        &["status", "json", "bodyContains", "max_duration_ms"],
    ),
    (
        "exec",
        &[
            "exit_code",
            "stdout_contains",
            "stdout_not_contains",
            "stdout_regex",
            "stdout_empty",
            "stderr_contains",
            "stderr_not_contains",
            "stderr_regex",
            "stderr_empty",
            "max_duration_ms",
        ],
    ),
    ("sql", &["rows", "equals", "max_duration_ms"]),
];

impl Reader<'_> {
    pub(super) fn expectations(
        &mut self,
        kind: &str,
        expect: Option<&Entry>,
        line: u32,
    ) -> Vec<Expectation> {
        let mut all = self.pairs(expect, |reader, entry| {
            reader.ensure_known(kind, entry)?;
            Some(Expectation {
                key: entry.key.clone(),
                line: entry.line,
                demand: reader.demand(entry)?,
            })
        });
        if kind == "exec" && !all.iter().any(|it| it.key == "exit_code") {
            all.insert(
                0,
                Expectation {
                    key: "exit_code".to_owned(),
                    line,
                    demand: Demand::ExitCode(0),
                },
            );
        }
        all
    }

    /// A step with no `expect` would pass whatever came, though its author wrote down what must.
    pub(super) fn refuse_stray_expectations(&mut self, kind: &str, step: &Node, fields: &Node) {
        let known = KEYS
            .iter()
            .filter(|(name, _)| *name == kind)
            .flat_map(|it| it.1);
        for Entry { key, line, .. } in step.entries().iter().chain(fields.entries()) {
            let remedy = if known.clone().any(|it| it == key) {
                "put it under `expect`"
            } else if key != "expect" && key.starts_with("expect") {
                "write `expect`"
            } else {
                continue;
            };
            // In place of the warning that it is ignored.
            let place = Some((self.file.clone(), *line));
            let opening = format!("`{key}` is unknown");
            self.problems
                .retain(|it| it.place != place || !it.message.starts_with(&opening));
            let message = format!("`{key}` would pass unchecked here; {remedy}, beside `{kind}`");
            self.report(true, *line, message);
        }
    }

    fn ensure_known(&mut self, kind: &str, Entry { key, line, .. }: &Entry) -> Option<()> {
        let (_, known) = KEYS.iter().find(|(name, _)| *name == kind)?;
        if known.contains(&key.as_str()) {
            return Some(());
        }
        let fault = match KEYS.iter().find(|(_, keys)| keys.contains(&key.as_str())) {
            Some((other, _)) => format!("is for `{other}` steps, and not for `{kind}`"),
            None => "is unknown under `expect`".to_owned(),
        };
        self.error(
            *line,
            format!(
                "`{key}` {fault}, so it would pass unchecked; {}",
                hint(key, known)
            ),
        )
    }

    fn demand(&mut self, entry: &Entry) -> Option<Demand> {
        Some(match entry.key.as_str() {
            "status" => Demand::Status(self.whole(entry, "a number such as 200")?),
            "json" => Demand::Json(self.json(&entry.value)?),
            "bodyContains" => Demand::Text(Stream::Body, TextDemand::Contains(self.needle(entry)?)),
            "exit_code" => Demand::ExitCode(self.whole(entry, "a whole number")?),
            "max_duration_ms" => {
                Demand::MaxDuration(Duration::from_millis(self.count(entry)?.into()))
            }
            "rows" => Demand::Rows(self.whole(entry, "a whole number, 0 or more")?),
            "equals" => {
                self.map(entry)?;
                Demand::FirstRow(self.json(&entry.value)?)
            }
            key => {
                let (stream, test) = key.split_once('_')?;
                let stream = if stream == "stdout" {
                    Stream::Stdout
                } else {
                    Stream::Stderr
                };
                Demand::Text(stream, self.text_demand(test, entry)?)
            }
        })
    }

    fn text_demand(&mut self, test: &str, entry: &Entry) -> Option<TextDemand> {
        let key = &entry.key;
        match test {
            "contains" => self.needle(entry).map(TextDemand::Contains),
            "not_contains" => self.text(entry).map(TextDemand::Lacks),
            "regex" => match Pattern::new(self.needle(entry)?) {
                Ok(pattern) => Some(TextDemand::Matches(Box::new(pattern))),
                Err(cause) => {
                    let cause = self.environment.brief(&cause);
                    self.error(
                        entry.line,
                        format!("`{key}` is not a JavaScript regular expression: {cause}"),
                    )
                }
            },
            _ => match entry.value.scalar() {
                Some(Value::Bool(true)) => Some(TextDemand::Empty),
                Some(Value::Bool(false)) => {
                    let regex = key.replace("empty", "regex");
                    let message = format!(
                        "`{key}: false` checks nothing; to demand output, write `{regex}: '\\S'`"
                    );
                    self.report(false, entry.line, message);
                    None
                }
                _ => self.must_be(entry, "`true` or `false`"),
            },
        }
    }

    fn needle(&mut self, entry: &Entry) -> Option<String> {
        let text = self.text(entry)?;
        if text.is_empty() {
            self.report(
                false,
                entry.line,
                format!("`{}` is empty, so it checks nothing", entry.key),
            );
        }
        Some(text)
    }
}

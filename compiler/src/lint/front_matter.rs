//! The front matter of a skill or a subagent.

use serde_json::{Map, Value};

/// Its keys, and the text that they stand in.
pub(super) struct FrontMatter<'a> {
    yaml: &'a str,
    pub values: Map<String, Value>,
    /// Why it is not YAML, with the line. The values are then those of a reading line by line.
    pub invalid: Option<(u32, String)>,
}

impl<'a> FrontMatter<'a> {
    pub fn read(text: &'a str) -> Result<Self, &'static str> {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        if first.trim_end() != "---" {
            return Err("it does not start with front matter");
        }
        let lines = rest.split_inclusive('\n');
        let end: usize = lines
            .take_while(|it| it.trim_end() != "---")
            .map(str::len)
            .sum();
        if end == rest.len() {
            return Err("its front matter has no closing `---`");
        }
        let yaml = &rest[..end];
        let (values, invalid) = match serde_saphyr::from_str::<Option<Map<String, Value>>>(yaml) {
            Ok(values) => (values.unwrap_or_default(), None),
            Err(error) => {
                let line = error
                    .location()
                    .and_then(|it| u32::try_from(it.line()).ok());
                let values = yaml.lines().filter_map(field);
                let values = values.map(|(key, value)| (key.to_owned(), unquoted(value)));
                let reason = "its front matter is not valid YAML; quote a value that holds `: ` or starts with a bracket";
                (
                    values.collect(),
                    Some((line.unwrap_or(0) + 1, reason.to_owned())),
                )
            }
        };
        Ok(Self {
            yaml,
            values,
            invalid,
        })
    }

    pub fn line_of(&self, key: &str) -> u32 {
        let mut lines = (2..).zip(self.yaml.lines());
        let found = lines.find(|(_, line)| field(line).is_some_and(|it| it.0 == key));
        found.map_or(1, |it| it.0)
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.values.get(key)?.as_str().map(str::trim)
    }
}

fn field(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(':')?;
    let is_key = !key.is_empty()
        && key
            .chars()
            .all(|it| it.is_alphanumeric() || "-_".contains(it));
    is_key.then_some((key, value))
}

/// A value that goes on below its key is there, although it is not known.
fn unquoted(value: &str) -> Value {
    match value.trim().trim_matches(['"', '\'']) {
        "" => Value::from("…"),
        text => Value::from(text),
    }
}

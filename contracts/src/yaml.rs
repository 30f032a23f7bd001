//! YAML, and so JSON, as a tree in which every key and value knows its line.

use std::collections::{HashMap, HashSet};

use serde_json::{Number, Value};
use serde_saphyr::granit_parser::{Event, Parser, ScalarStyle, StrInput, Tag};

const DEEPEST: usize = 64;

/// Aliases of aliases can make a small file fill any memory.
const MOST_BYTES_COPIED: usize = 32 << 20;

#[derive(Clone, Debug)]
pub struct Node {
    pub line: u32,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Scalar(Value),
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    /// Of the key.
    pub line: u32,
    pub value: Node,
}

/// A line, and what is wrong there.
pub type Fault = (u32, String);

impl Node {
    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.entries().iter().find(|entry| entry.key == key)
    }

    pub fn entries(&self) -> &[Entry] {
        match &self.kind {
            Kind::Map(entries) => entries,
            _ => &[],
        }
    }

    pub fn scalar(&self) -> Option<&Value> {
        match &self.kind {
            Kind::Scalar(value) => Some(value),
            _ => None,
        }
    }

    /// For "it is …".
    pub fn description(&self) -> String {
        match &self.kind {
            Kind::Scalar(Value::Null) => "empty".to_owned(),
            Kind::Scalar(Value::String(_)) => "a string".to_owned(),
            Kind::Scalar(value) => format!("`{value}`"),
            Kind::List(_) => "a list".to_owned(),
            Kind::Map(_) => "a map".to_owned(),
        }
    }

    /// Roughly its bytes in memory, and its depth.
    fn measure(&self) -> (usize, usize) {
        let add = |(bytes, depth): (usize, usize), (key, node): (&str, &Self)| {
            let inner = node.measure();
            (bytes + key.len() + inner.0, depth.max(inner.1 + 1))
        };
        let own = (size_of::<Self>(), 0);
        match &self.kind {
            Kind::Scalar(value) => (own.0 + value.as_str().map_or(0, str::len), 0),
            Kind::List(items) => items.iter().map(|it| ("", it)).fold(own, add),
            Kind::Map(entries) => entries
                .iter()
                .map(|it| (&*it.key, &it.value))
                .fold(own, add),
        }
    }
}

pub fn parse(text: &str) -> Result<Node, Fault> {
    let mut builder = Builder {
        parser: Parser::new_from_str(text),
        anchors: HashMap::new(),
        copied: 0,
    };
    let root = builder.node(0)?;
    let root = root.ok_or((
        1,
        "the file is empty; write a contract in it, or remove it".into(),
    ))?;
    while let Some(next) = builder.node(0)? {
        if next.scalar() != Some(&Value::Null) {
            let message = "a second YAML document starts here; give it a file of its own";
            return Err((next.line, message.to_owned()));
        }
    }
    Ok(root)
}

struct Builder<'a> {
    parser: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, Node>,
    copied: usize,
}

impl Builder<'_> {
    /// `None` at the end of a list, a map or the file.
    fn node(&mut self, depth: usize) -> Result<Option<Node>, Fault> {
        let line_of = |line: usize| u32::try_from(line).unwrap_or(u32::MAX);
        while let Some(next) = self.parser.next() {
            let (event, span) = next.map_err(|error| {
                let message = format!("this is not valid YAML: {}", error.info());
                (line_of(error.marker().line()), message)
            })?;
            let line = line_of(span.start.line());
            if depth > DEEPEST {
                return Err(too_deep(line));
            }
            if let Some(tag) = event.tag().filter(|tag| tag.is_custom()) {
                let tag = tag.original();
                return Err((
                    line,
                    format!("the tag `{tag}` is unknown; put the value in quotes"),
                ));
            }
            let (kind, anchor) = match event {
                Event::Scalar {
                    value,
                    style,
                    anchor_id,
                    tag,
                    ..
                } => (
                    Kind::Scalar(scalar(&value, style, tag.as_deref())),
                    anchor_id,
                ),
                Event::SequenceStart { anchor_id, .. } => (self.list(depth + 1)?, anchor_id),
                Event::MappingStart { anchor_id, .. } => (self.map(depth + 1)?, anchor_id),
                Event::Alias { anchor_id, .. } => {
                    return self.alias(anchor_id, line, depth).map(Some);
                }
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => break,
                _ => continue,
            };
            let node = Node { line, kind };
            if anchor != 0 {
                self.anchors.insert(anchor, node.clone());
            }
            return Ok(Some(node));
        }
        Ok(None)
    }

    fn alias(&mut self, anchor: usize, line: u32, depth: usize) -> Result<Node, Fault> {
        let circular = || {
            (
                line,
                "this alias is inside what it names; write it out".to_owned(),
            )
        };
        let node = self.anchors.get(&anchor).ok_or_else(circular)?;
        let (bytes, inner_depth) = node.measure();
        self.copied += bytes;
        if self.copied > MOST_BYTES_COPIED {
            return Err((line, "the aliases expand to too much; use fewer".to_owned()));
        }
        if depth + inner_depth > DEEPEST {
            return Err(too_deep(line));
        }
        Ok(node.clone())
    }

    fn list(&mut self, depth: usize) -> Result<Kind, Fault> {
        let mut items = Vec::new();
        while let Some(item) = self.node(depth)? {
            items.push(item);
        }
        Ok(Kind::List(items))
    }

    fn map(&mut self, depth: usize) -> Result<Kind, Fault> {
        let (mut entries, mut merged, mut keys) = (Vec::new(), Vec::new(), HashSet::new());
        while let Some(Node { line, kind }) = self.node(depth)? {
            let key = match kind {
                Kind::Scalar(Value::String(key)) => key,
                Kind::Scalar(key) => key.to_string(),
                _ => {
                    return Err((
                        line,
                        "a key must be plain text; put it in quotes".to_owned(),
                    ));
                }
            };
            let value = self.node(depth)?;
            let value = value.ok_or_else(|| (line, format!("`{key}` has no value")))?;
            if key == "<<" {
                merged.extend(to_merge(value)?);
            } else if keys.insert(key.clone()) {
                entries.push(Entry { key, line, value });
            } else {
                return Err((line, format!("`{key}` is given twice; keep one")));
            }
        }
        entries.extend(merged.into_iter().filter(|it| keys.insert(it.key.clone())));
        Ok(Kind::Map(entries))
    }
}

fn too_deep(line: u32) -> Fault {
    (
        line,
        format!("this is nested more than {DEEPEST} deep; flatten it"),
    )
}

fn to_merge(node: Node) -> Result<Vec<Entry>, Fault> {
    match node.kind {
        Kind::Map(entries) => Ok(entries),
        Kind::List(maps) => Ok(maps
            .into_iter()
            .map(to_merge)
            .collect::<Result<Vec<_>, _>>()?
            .concat()),
        Kind::Scalar(_) => Err((node.line, "`<<` takes a map, or a list of maps".to_owned())),
    }
}

/// As YAML 1.2 reads it: `no` and `on` are strings.
fn scalar(text: &str, style: ScalarStyle, tag: Option<&Tag>) -> Value {
    let is_string = tag.map_or(!matches!(style, ScalarStyle::Plain { .. }), |it| {
        it.is_yaml_core_schema_tag("str")
    });
    match text {
        _ if is_string => text.into(),
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => number(text).map_or_else(|| text.into(), Value::Number),
    }
}

fn number(text: &str) -> Option<Number> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|it: char| it.is_ascii_digit() || it == '.') || text.ends_with('_') {
        return None;
    }
    let digits = unsigned.replace('_', "");
    let (radix, whole) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, digits.as_str()),
    };
    let sign: i8 = if text.starts_with('-') { -1 } else { 1 };
    let whole = u64::from_str_radix(whole, radix).ok();
    whole
        .and_then(|it| Number::from_i128(i128::from(it) * i128::from(sign)))
        .or_else(|| Number::from_f64(digits.parse::<f64>().ok()? * f64::from(sign)))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn plain_scalars_have_the_types_of_yaml_1_2() {
        for (text, expected) in [
            ("no", json!("no")),
            ("True", json!(true)),
            ("~", json!(null)),
            ("'7'", json!("7")),
            ("!!str 7", json!("7")),
            ("-7", json!(-7)),
            ("15_000", json!(15000)),
            ("0x1F", json!(31)),
            ("1e3", json!(1000.0)),
            ("1.2.3", json!("1.2.3")),
            ("2024-05-01", json!("2024-05-01")),
            ("9007199254740993", json!(9_007_199_254_740_993_u64)),
            (r#""\ud83d\ude00""#, json!("😀")),
        ] {
            assert_eq!(parse(text).unwrap().scalar(), Some(&expected), "{text}");
        }
    }

    #[test]
    fn what_would_fill_the_memory_or_the_stack_is_refused() {
        let mut doubling = "a0: &a0 [x, x]\n".to_owned();
        for n in 1..40 {
            doubling += &format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1);
        }
        assert!(parse(&doubling).unwrap_err().1.contains("aliases"));
        assert!(
            parse(&("[".repeat(100) + &"]".repeat(100)))
                .unwrap_err()
                .1
                .contains("nested")
        );
        assert!(parse("&a [*a]").is_err());
    }
}

//! A row's values as JSON, with the types that Stoney's driver gives them.

use std::io;
use std::iter::Peekable;
use std::str::Chars;

use fallible_iterator::FallibleIterator;
use postgres_protocol::message::backend::{DataRowBody, RowDescriptionBody};
use serde_json::Value;

/// PostgreSQL allows six.
const MOST_DIMENSIONS: usize = 8;

pub struct Row(Vec<Cell>);

struct Cell {
    name: String,
    type_id: u32,
    text: Option<String>,
}

#[derive(Clone, Copy)]
enum Type {
    Boolean,
    Number,
    /// `bigint` and `numeric`. Stoney has them as strings, and people write them as numbers.
    Exact,
    Json,
    Text,
}

/// The ids of built-in types, each with that of its array. They never change.
const TYPES: [(u32, u32, Type); 14] = [
    (16, 1000, Type::Boolean),
    (21, 1005, Type::Number),
    (23, 1007, Type::Number),
    (26, 1028, Type::Number),
    (700, 1021, Type::Number),
    (701, 1022, Type::Number),
    (20, 1016, Type::Exact),
    (1700, 1231, Type::Exact),
    (114, 199, Type::Json),
    (3802, 3807, Type::Json),
    (25, 1009, Type::Text),
    (1042, 1014, Type::Text),
    (1043, 1015, Type::Text),
    (2950, 2951, Type::Text),
];

impl Row {
    pub fn new(columns: &RowDescriptionBody, values: &DataRowBody) -> io::Result<Self> {
        let cells = columns
            .fields()
            .zip(values.ranges())
            .map(|(column, range)| {
                let bytes = range.and_then(|range| values.buffer().get(range));
                Ok(Cell {
                    name: column.name().to_owned(),
                    type_id: column.type_oid(),
                    text: bytes.map(|it| String::from_utf8_lossy(it).into_owned()),
                })
            });
        cells.collect().map(Self)
    }

    /// Where a value has two fair readings, `expected` picks one.
    pub fn to_json(&self, expected: &Value) -> Value {
        let field = |cell: &Cell| (cell.name.clone(), cell.to_json(&expected[&cell.name]));
        self.0.iter().map(field).collect()
    }
}

impl Cell {
    fn to_json(&self, expected: &Value) -> Value {
        let Some(text) = &self.text else {
            return Value::Null;
        };
        if let Some((.., kind)) = TYPES.iter().find(|it| it.0 == self.type_id) {
            return scalar(text, *kind, expected);
        }
        let item = TYPES.iter().find(|it| it.1 == self.type_id).map(|it| it.2);
        let item = item.or(expected.is_array().then_some(Type::Text));
        // An array that does not start at 1 has its bounds first: `[0:1]={a,b}`.
        let bounds = text.split_once('=').filter(|_| text.starts_with('['));
        let mut letters = bounds.map_or(text.as_str(), |it| it.1).chars().peekable();
        let parsed = item.and_then(|kind| array(&mut letters, kind, expected, 0));
        parsed.unwrap_or_else(|| text.as_str().into())
    }
}

fn scalar(text: &str, kind: Type, expected: &Value) -> Value {
    let typed = match kind {
        Type::Boolean => Some((text == "t").into()),
        Type::Number | Type::Json => serde_json::from_str(text).ok(),
        Type::Exact if !expected.is_string() => exact(text),
        Type::Exact | Type::Text => None,
    };
    typed.unwrap_or_else(|| text.into())
}

/// `None` if a JSON number would lose digits, and so pass for its neighbour.
fn exact(text: &str) -> Option<Value> {
    let digits = if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        text
    };
    let number: Value = serde_json::from_str(digits).ok()?;
    (!number.is_f64() || number.as_f64()?.to_string() == digits).then_some(number)
}

fn array(
    letters: &mut Peekable<Chars<'_>>,
    kind: Type,
    expected: &Value,
    depth: usize,
) -> Option<Value> {
    letters.next_if(|it| *it == '{' && depth < MOST_DIMENSIONS)?;
    let mut items = Vec::new();
    while letters.next_if_eq(&'}').is_none() {
        let expected = &expected[items.len()];
        items.push(match letters.peek()? {
            '{' => array(letters, kind, expected, depth + 1)?,
            '"' => scalar(&quoted(letters)?, kind, expected),
            _ => {
                let word = std::iter::from_fn(|| letters.next_if(|it| !matches!(it, ',' | '}')));
                match word.collect::<String>().as_str() {
                    "NULL" => Value::Null,
                    word => scalar(word, kind, expected),
                }
            }
        });
        letters.next_if_eq(&',');
    }
    Some(items.into())
}

fn quoted(letters: &mut Peekable<Chars<'_>>) -> Option<String> {
    letters.next();
    let mut text = String::new();
    loop {
        match letters.next()? {
            '"' => return Some(text),
            '\\' => text.push(letters.next()?),
            letter => text.push(letter),
        }
    }
}

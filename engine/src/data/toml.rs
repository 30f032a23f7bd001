//! TOML as a tree.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{DEEPEST, Malformed, Node, Value};

pub fn parse(text: &str) -> Result<Node, Malformed> {
    let root = DeTable::parse(text).map_err(|error| {
        let offset = error.span().unwrap_or_default().start;
        Malformed::invalid("TOML", offset, error.message())
    })?;
    Ok(Node::new(0..0, table(root.get_ref(), text, 0)?))
}

fn table(table: &DeTable<'_>, text: &str, depth: usize) -> Result<Value, Malformed> {
    let mut fields = Vec::new();
    for (key, value) in table {
        fields.push(node(value, text, depth + 1)?.under(key.get_ref(), key.span()));
    }
    fields.sort_by_key(|field| field.span.start);
    Ok(Value::Table(fields.into()))
}

fn node(value: &Spanned<DeValue<'_>>, text: &str, depth: usize) -> Result<Node, Malformed> {
    let span = value.span();
    if depth > DEEPEST {
        return Err(Malformed::too_deep(span.start));
    }
    let value = match value.get_ref() {
        DeValue::Table(fields) => table(fields, text, depth)?,
        DeValue::Array(items) => {
            let items = items.iter().map(|item| node(item, text, depth + 1));
            Value::List(items.collect::<Result<_, _>>()?)
        }
        DeValue::String(string) => Value::Scalar(string.as_ref().into()),
        _ => Value::Scalar(text.get(span.clone()).unwrap_or_default().into()),
    };
    Ok(Node::new(span, value))
}

//! JSON as a tree. Comments and trailing commas are allowed, as settings files have them.

use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, ast, parse_to_ast};

use super::{DEEPEST, Malformed, Node, Value};

pub fn parse(text: &str) -> Result<Node, Malformed> {
    let options = ParseOptions {
        allow_missing_commas: false,
        ..ParseOptions::default()
    };
    let parsed = parse_to_ast(text, &CollectOptions::default(), &options)
        .map_err(|error| Malformed::invalid("JSON", error.range().start, error.kind()))?;
    let root = parsed.value.map(|root| node(&root, text, 0));
    root.unwrap_or_else(|| Ok(Node::default()))
}

fn node(value: &ast::Value<'_>, text: &str, depth: usize) -> Result<Node, Malformed> {
    let span = value.start()..value.end();
    if depth > DEEPEST {
        return Err(Malformed::too_deep(span.start));
    }
    let field = |field: &ast::ObjectProp<'_>| {
        let name = &field.name;
        Ok(node(&field.value, text, depth + 1)?.under(name.as_str(), name.start()..name.end()))
    };
    let value = match value {
        ast::Value::Object(object) => {
            let fields = object.properties.iter().map(field);
            Value::Table(fields.collect::<Result<_, _>>()?)
        }
        ast::Value::Array(array) => {
            let items = array.elements.iter().map(|it| node(it, text, depth + 1));
            Value::List(items.collect::<Result<_, _>>()?)
        }
        ast::Value::StringLit(string) => Value::Scalar(string.value.as_ref().into()),
        ast::Value::NullKeyword(_) => Value::Null,
        _ => Value::Scalar(text.get(span.clone()).unwrap_or_default().into()),
    };
    Ok(Node::new(span, value))
}

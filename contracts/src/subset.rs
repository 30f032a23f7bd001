//! Deep subset matching: an object may have more keys, and an array more items at its end.

use serde_json::{Number, Value};

pub struct Difference<'a> {
    /// Such as `.items[0].id`. Empty for the value itself.
    pub path: String,
    pub expected: &'a Value,
    /// `None` if the key or the item is missing.
    pub actual: Option<&'a Value>,
}

pub fn differences<'a>(expected: &'a Value, actual: &'a Value) -> Vec<Difference<'a>> {
    let mut found = Vec::new();
    compare(String::new(), expected, Some(actual), &mut found);
    found
}

fn compare<'a>(
    path: String,
    expected: &'a Value,
    actual: Option<&'a Value>,
    found: &mut Vec<Difference<'a>>,
) {
    match (expected, actual) {
        (Value::Object(expected), Some(Value::Object(actual))) => {
            for (key, value) in expected {
                compare(format!("{path}.{key}"), value, actual.get(key), found);
            }
        }
        (Value::Array(expected), Some(Value::Array(actual))) => {
            for (index, value) in expected.iter().enumerate() {
                compare(format!("{path}[{index}]"), value, actual.get(index), found);
            }
        }
        (Value::Number(expected), Some(Value::Number(actual))) if is_same(expected, actual) => {}
        _ if actual == Some(expected) => {}
        _ => found.push(Difference {
            path,
            expected,
            actual,
        }),
    }
}

/// `1` is `1.0`, but large ids that differ are not rounded into one.
fn is_same(a: &Number, b: &Number) -> bool {
    match (a.as_i128(), b.as_i128()) {
        (Some(a), Some(b)) => a == b,
        _ => a.as_f64() == b.as_f64(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn names_each_place_that_differs() {
        let cases: [(Value, Value, &[&str]); 11] = [
            (
                json!({"a": {"b": 1}}),
                json!({"a": {"b": 1.0, "c": 2}, "d": 3}),
                &[],
            ),
            (json!([1, {"a": 2}]), json!([1, {"a": 2, "b": 3}, 4]), &[]),
            (json!([]), json!([1]), &[]),
            (json!([2, 1]), json!([1, 2]), &["[0]", "[1]"]),
            (json!([1, 2]), json!([1]), &["[1]"]),
            (json!({"a": null}), json!({}), &[".a"]),
            (json!({"a": null}), json!({"a": null}), &[]),
            (
                json!({"a": [{"b": "1"}]}),
                json!({"a": [{"b": 1}]}),
                &[".a[0].b"],
            ),
            (json!({}), json!([]), &[""]),
            (json!(false), json!(0), &[""]),
            (
                json!(9_007_199_254_740_993_u64),
                json!(9_007_199_254_740_992_u64),
                &[""],
            ),
        ];
        for (expected, actual, paths) in cases {
            let found = differences(&expected, &actual);
            let found: Vec<_> = found.iter().map(|it| it.path.as_str()).collect();
            assert_eq!(found, paths, "{expected} in {actual}");
        }
    }
}

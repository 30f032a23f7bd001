//! Gathers the rulesets into JSON files without their examples, which are far quicker to load.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::{Map, Value};

const TABLES: &[&str] = &[
    "lexicon",
    "places",
    "subjects",
    "libraries",
    "shapes",
    "fixes",
];

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new("../rulesets");
    println!("cargo::rerun-if-changed={}", root.display());
    let mut all = Map::new();
    for name in TABLES {
        all.insert(
            (*name).to_owned(),
            read(&root.join(format!("{name}.toml")))?,
        );
    }
    let mut files: Vec<PathBuf> = fs::read_dir(root.join("concepts"))?
        .map(|entry| entry.map(|entry| entry.path()))
        .collect::<Result<_, _>>()?;
    files.sort();
    let (mut concepts, mut checks) = (Vec::new(), String::new());
    for file in files {
        if let Value::Array(entries) = read(&file)?["concept"].take() {
            concepts.extend(entries.into_iter().map(|it| stripped(it, &mut checks)));
        }
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("rulesets.json"), Value::Object(all).to_string())?;
    fs::write(out.join("concepts.json"), Value::from(concepts).to_string())?;
    fs::write(out.join("checks.json"), checks)?;
    Ok(())
}

fn read(path: &Path) -> Result<Value, Box<dyn Error>> {
    toml::from_str(&fs::read_to_string(path)?)
        .map_err(|error| format!("{}: {error}", path.display()).into())
}

/// A concept less its examples. Its checks move to `all_checks`, to be read only if a rule names it.
fn stripped(mut concept: Value, all_checks: &mut String) -> Value {
    if let Some(fields) = concept.as_object_mut() {
        fields.retain(|key, _| key != "reads" && key != "ignores");
        let mut checks = fields.remove("check").unwrap_or_default();
        for check in checks
            .as_array_mut()
            .into_iter()
            .flatten()
            .filter_map(Value::as_object_mut)
        {
            check.retain(|key, _| key != "bad" && key != "good" && key != "rule");
        }
        let start = all_checks.len();
        all_checks.push_str(&checks.to_string());
        fields.insert("checks".to_owned(), [start, all_checks.len()].into());
    }
    concept
}

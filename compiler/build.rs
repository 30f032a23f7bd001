//! Gathers the rulesets into one JSON file without their examples, which is far quicker to load.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::{Map, Value};

const TABLES: &[&str] = &["lexicon", "places", "subjects", "libraries", "shapes"];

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
    let mut concepts = Vec::new();
    for file in files {
        if let Value::Array(entries) = read(&file)?["concept"].take() {
            concepts.extend(entries.into_iter().map(without_examples));
        }
    }
    all.insert("concepts".to_owned(), concepts.into());
    fs::write(
        Path::new(&env::var("OUT_DIR")?).join("rulesets.json"),
        Value::Object(all).to_string(),
    )?;
    Ok(())
}

fn read(path: &Path) -> Result<Value, Box<dyn Error>> {
    toml::from_str(&fs::read_to_string(path)?)
        .map_err(|error| format!("{}: {error}", path.display()).into())
}

/// The checks become one string, to be parsed only if a rule names the concept.
fn without_examples(mut concept: Value) -> Value {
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
        fields.insert("checks".to_owned(), checks.to_string().into());
    }
    concept
}

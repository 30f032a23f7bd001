//! Gathers the rulesets into JSON without their examples, which is far quicker to load, and
//! indexes the phrases of the concepts.

#[allow(dead_code)]
#[path = "src/phrase/form.rs"]
mod form;
#[path = "src/phrase/parse.rs"]
mod parse;
#[allow(dead_code)]
#[path = "src/tokens/mod.rs"]
mod tokens;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use form::{Phrase, Run, Sieve, Step, sieve_of};
use serde_json::{Map, Value};
use tokens::Id;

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
    let mut index = Index::default();
    for file in files {
        if let Value::Array(entries) = read(&file)?["concept"].take() {
            let added = entries.into_iter().try_for_each(|it| index.add(it));
            added.map_err(|error| format!("{}: {error}", file.display()))?;
        }
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("rulesets.json"), Value::Object(all).to_string())?;
    let sources = read(&root.join("sources.toml"))?;
    fs::write(out.join("sources.json"), sources.to_string())?;
    fs::write(out.join("concepts.rs"), index.code())?;
    fs::write(out.join("concepts.txt"), index.text)?;
    Ok(())
}

fn read(path: &Path) -> Result<Value, Box<dyn Error>> {
    toml::from_str(&fs::read_to_string(path)?)
        .map_err(|error| format!("{}: {error}", path.display()).into())
}

/// What `src/rulesets/concepts.rs` includes. It holds offsets into one text, since each pointer
/// would have to be relocated whenever holdto starts.
#[derive(Default)]
struct Index {
    text: String,
    concepts: Vec<[(usize, usize); 2]>,
    phrases: Vec<String>,
    starts: BTreeMap<Option<Id>, BTreeSet<usize>>,
}

impl Index {
    fn keep(&mut self, text: &str) -> (usize, usize) {
        self.text.push_str(text);
        (self.text.len() - text.len(), self.text.len())
    }

    /// A concept's checks are kept apart, to be read only if a rule names it.
    fn add(&mut self, mut concept: Value) -> Result<(), String> {
        for (key, stance) in [("bans", "Bans"), ("asks", "Asks")] {
            let sources = concept[key].as_array().into_iter().flatten();
            for source in sources.filter_map(Value::as_str) {
                self.add_phrase(source, stance)?;
            }
        }
        let id = self.keep(concept["id"].as_str().unwrap_or_default());
        let fields = concept.as_object_mut().ok_or("a concept is not a table")?;
        fields.retain(|key, _| key != "reads" && key != "ignores");
        let mut checks = fields.remove("check").unwrap_or_default();
        let listed = checks.as_array_mut().into_iter().flatten();
        for check in listed.filter_map(Value::as_object_mut) {
            check.retain(|key, _| key != "bad" && key != "good" && key != "rule");
        }
        let (start, end) = self.keep(&checks.to_string());
        fields.insert("checks".to_owned(), [start, end].into());
        let json = self.keep(&concept.to_string());
        self.concepts.push([id, json]);
        Ok(())
    }

    fn add_phrase(&mut self, source: &str, stance: &str) -> Result<(), String> {
        let phrase = parse::phrase(source)?;
        phrase.parts[0].starts(0, &mut |start| {
            let started = self.starts.entry(start).or_default();
            started.insert(self.phrases.len());
        });
        let (concept, source, needs) = (self.concepts.len(), self.keep(source), needs(&phrase));
        self.phrases.push(format!(
            "Indexed {{ concept: {concept}, stance: Stance::{stance}, source: {source:?}, needs: {needs:?} }}"
        ));
        Ok(())
    }

    fn code(&self) -> String {
        let (mut starts, mut started) = (Vec::new(), Vec::new());
        for (start, phrases) in &self.starts {
            starts.push(format!(
                "{:?}",
                (start, (started.len(), started.len() + phrases.len()))
            ));
            started.extend(phrases.iter().map(usize::to_string));
        }
        let concepts = self
            .concepts
            .iter()
            .map(|[id, json]| format!("{:?}", (id, json)));
        let table = |name: &str, kind: &str, rows: &[String]| {
            format!(
                "static {name}: [{kind}; {}] = [{}];\n",
                rows.len(),
                rows.join(",\n")
            )
        };
        table("CONCEPTS", "(Part, Part)", &concepts.collect::<Vec<_>>())
            + &table("PHRASES", "Indexed", &self.phrases)
            + &table("STARTS", "(Option<Id>, Part)", &starts)
            + &table("STARTED", "u16", &started)
    }
}

/// The narrowest sets of words that a match takes one from, other than the set that it starts with.
fn needs(phrase: &Phrase) -> [Sieve; 3] {
    let all = phrase.parts.iter().flat_map(needs_of_run);
    let mut sieves: Vec<Sieve> = all.skip(1).collect();
    sieves.sort_by_key(|&sieve| (sieve.count_ones(), sieve));
    // A set that holds a narrower one rules out nothing more.
    let mut kept: Vec<Sieve> = Vec::new();
    for sieve in sieves {
        if kept.iter().all(|narrower| narrower & !sieve != 0) {
            kept.push(sieve);
        }
    }
    std::array::from_fn(|at| kept.get(at).copied().unwrap_or(Sieve::MAX))
}

/// For each step that no branch passes over, what the next token to be matched can be.
fn needs_of_run(run: &Run) -> Vec<Sieve> {
    let (mut sieves, mut furthest) = (Vec::new(), 0);
    for (at, step) in run.0.iter().enumerate() {
        if furthest <= at {
            sieves.push(next_tokens(run, at));
        }
        if let Step::Fork(target) | Step::Jump(target) = step {
            furthest = furthest.max(*target);
        }
    }
    sieves
}

fn next_tokens(run: &Run, at: usize) -> Sieve {
    match run.0.get(at) {
        Some(Step::Word(key) | Step::Code(key)) => sieve_of(*key),
        Some(Step::Fork(other)) => next_tokens(run, at + 1) | next_tokens(run, *other),
        Some(Step::Jump(next)) => next_tokens(run, *next),
        _ => Sieve::MAX,
    }
}

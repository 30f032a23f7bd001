//! The ids of records, and the places that cite them.

use std::collections::HashMap;
use std::sync::LazyLock;

use holdto_engine::checkset::RecordKind;

use super::wording::{Patterns, WORDING};
use super::{RecordAccount, RecordFile, Standing};
use crate::{Diagnostic, Document};

static ID: LazyLock<Patterns> =
    LazyLock::new(|| Patterns::of(r"\b(?:(?:adr|inv)[ _]?|[a-z]{2,8}(?:-[a-z]+)*-)\d+\b"));
static FILE: LazyLock<Patterns> = LazyLock::new(|| Patterns::of(r"[\w./-]+\.mdx?\b"));

fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// That of its front matter, else of its file's name, else of its title, else that name itself.
pub fn of_record(file: &RecordFile, stated: Option<String>, title: &str) -> String {
    let name = name(&file.path);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let prefix = match file.kind {
        RecordKind::Decision => "ADR",
        RecordKind::Invariant => "INV",
        RecordKind::Guideline | RecordKind::Rule => return stated.unwrap_or(stem.to_owned()),
    };
    let opening = |text: &str| {
        let text = text.trim_start_matches(['#', ' ', '[']).replace('_', "-");
        let id = &text[ID.find(&text).filter(|it| it.start == 0)?];
        let (letters, number) = split(id);
        let is_id = letters.to_uppercase().starts_with(prefix) || !id.contains(char::is_lowercase);
        is_id.then(|| format!("{}-{number}", letters.to_uppercase()))
    };
    let numbered = |text: &str| {
        let rest = text.trim_start_matches(|it: char| it.is_ascii_digit());
        let number = &text[..text.len() - rest.len()];
        let is_date = number.len() > 5 || holdto_engine::data::date(text).is_some();
        (!number.is_empty() && !is_date).then(|| format!("{prefix}-{number}"))
    };
    let stated = stated.map(|it| opening(&it).or_else(|| numbered(&it)).unwrap_or(it));
    let named = || {
        opening(stem)
            .or_else(|| opening(title))
            .or_else(|| numbered(stem))
    };
    stated.or_else(named).unwrap_or(stem.to_owned())
}

fn split(id: &str) -> (&str, &str) {
    let letters = id.trim_end_matches(|it: char| it.is_ascii_digit());
    (
        letters.trim_end_matches(['-', '_', ' ']),
        &id[letters.len()..],
    )
}

/// `adr 3` and `ADR-0003` are one id.
fn normal(id: &str) -> String {
    let (letters, number) = split(id);
    format!(
        "{}-{}",
        letters.to_uppercase(),
        number.trim_start_matches('0')
    )
}

/// Whether a sentence names records and nothing else: not "ADR-3's choice of port".
pub fn are_all(sentence: &str) -> bool {
    static LINK: LazyLock<Patterns> =
        LazyLock::new(|| Patterns::of(r"\[[^\]]*\]\([^)]*\)|\band\b"));
    let mut rest = sentence.to_owned();
    for citation in [&LINK, &FILE, &ID] {
        let found: Vec<_> = citation.find_all(&rest).collect();
        found
            .into_iter()
            .rev()
            .for_each(|it| rest.replace_range(it, ""));
    }
    let first = rest.split(". ").next().and_then(|it| it.split(';').next());
    !first.is_some_and(|it| it.contains(|it: char| it.is_alphabetic() || it == '§'))
}

/// The records, by each way of citing them.
pub struct Index(HashMap<String, Vec<usize>>);

impl Index {
    pub fn of(records: &[RecordAccount]) -> Self {
        let mut index = HashMap::<_, Vec<_>>::new();
        for (at, record) in records.iter().enumerate() {
            for key in [normal(&record.id), name(&record.file).to_owned()] {
                index.entry(key).or_default().push(at);
            }
        }
        Self(index)
    }

    /// The records that a text cites. Words that fit several cite none.
    pub fn cited(&self, text: &str) -> Vec<usize> {
        let ids = ID.find_all(text).map(|it| normal(&text[it]));
        let files = FILE.find_all(text).map(|it| name(&text[it]).to_owned());
        let numbered_files = files.filter(|it| it.contains(|c: char| c.is_ascii_digit()));
        let fitting = ids.chain(numbered_files).filter_map(|key| self.0.get(&key));
        let mut cited: Vec<_> = fitting
            .filter(|it| it.len() == 1)
            .flatten()
            .copied()
            .collect();
        cited.sort_unstable();
        cited.dedup();
        cited
    }

    /// A warning for each line that leans on a record whose time is over.
    pub fn stale_references(
        &self,
        document: &Document,
        records: &[RecordAccount],
    ) -> Vec<Diagnostic> {
        let words = &WORDING.status;
        // A record may well speak of the one that it takes the place of.
        let own_id = records
            .iter()
            .find(|it| it.file == document.path)
            .map(|it| &it.id);
        let is_stale = |it: &&RecordAccount| {
            it.status == Standing::Ended
                && (own_id.is_none() || it.superseded_by.as_ref() != own_id)
        };
        let mut warnings = Vec::new();
        for (number, line) in (1..).zip(document.text.lines()) {
            let ended = self.cited(line).into_iter().map(|it| &records[it]);
            let knows = || {
                words
                    .ended
                    .word_in(line)
                    .or(words.supersedes.word_in(line))
                    .is_some()
            };
            for record in ended.filter(is_stale).filter(|_| !knows()) {
                let remedy = match &record.superseded_by {
                    Some(successor) => format!("is superseded by {successor}; cite that"),
                    None => "is no longer in force; drop the reference".to_owned(),
                };
                warnings.push(Diagnostic::warning(
                    Diagnostic::SUPERSEDED_REFERENCE,
                    &document.path,
                    Some(number),
                    format!("{} {remedy}, and see that the rule still holds", record.id),
                ));
            }
        }
        warnings
    }
}

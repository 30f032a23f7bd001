//! What a statement inherits from its file, its headings and its lead-in.

use std::collections::HashSet;

use holdto_engine::checkset::Category;
use holdto_engine::language;

use crate::Document;
use crate::blocks::{Block, Kind};
use crate::frames::Lead;
use crate::rulesets::{Place, Tag, lists, rulesets};
use crate::shape;
use crate::tokens::{self, Token, quote};

/// A language counts if the file shows at least this share of the signs of its commonest one.
const LEAST_SHARE: usize = 4;
/// A glob in the front matter says more than any number of mentions.
const GLOB_WEIGHT: usize = 1000;
/// In tokens. Every statement under a title has a copy of its topic.
const LONGEST_TOPIC: usize = 64;

/// What holds for a whole instruction file.
#[derive(Debug, Default)]
pub struct Facts {
    pub folder: String,
    /// The families of languages that the file is about, each with its members.
    pub families: Vec<&'static [String]>,
    /// Its fenced code and code spans, which show what tools the project does use.
    pub code: Vec<String>,
    /// All its text, in lower case.
    pub text: String,
}

impl Facts {
    pub fn of(document: &Document, blocks: &[Block]) -> Self {
        let families = &rulesets().places.families;
        let mut signs = vec![0; families.len()];
        let mut count = |word: &str, weight: usize| {
            let by_path = word
                .contains('.')
                .then(|| language::of(word, b""))
                .flatten()
                .map(|language| language.name());
            for (family, signs) in families.iter().zip(&mut signs) {
                let is_member = by_path.is_some_and(|name| name != "shell" || weight > 1)
                    && family
                        .languages
                        .iter()
                        .any(|name| Some(name.as_str()) == by_path);
                *signs += weight * usize::from(is_member || family.signs.has(word));
            }
        };
        for glob in &document.within {
            glob.rsplit('.')
                .next()
                .unwrap_or_default()
                .split(['{', ',', '}'])
                .for_each(|extension| count(&format!("a.{extension}"), GLOB_WEIGHT));
        }
        let mut code = Vec::new();
        for block in blocks {
            if let Kind::Code(info) = &block.kind {
                let label = info.to_lowercase();
                count(&label, 1);
                count(&format!("a.{label}"), 1);
                code.extend(block.text.lines().map(str::to_owned));
            } else {
                code.extend(block.text.split('`').skip(1).step_by(2).map(str::to_owned));
            }
            let words = block.text.split(|c: char| {
                c.is_whitespace() || c.is_ascii_punctuation() && !".+#_".contains(c)
            });
            words
                .map(|word| word.trim_end_matches('.'))
                .filter(|word| word.len() > 1)
                .for_each(|word| count(word, 1));
        }
        let most = signs.iter().copied().max().unwrap_or(0);
        let shown = families
            .iter()
            .zip(signs)
            .filter(|&(_, signs)| signs > 0 && signs * LEAST_SHARE >= most);
        Self {
            folder: document.folder.clone(),
            families: shown
                .map(|(family, _)| family.languages.as_slice())
                .collect(),
            code,
            text: document.text.to_ascii_lowercase(),
        }
    }

    pub fn languages(&self) -> Vec<String> {
        self.families.concat()
    }
}

/// What holds for the statements under one heading or lead-in.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub lead: Option<Lead>,
    /// Alternatives. Empty means anywhere.
    pub places: Vec<Place>,
    /// Words above that narrow the rules in a way that no check can follow.
    pub narrowed_by: Option<String>,
    /// The nearest title, if it is about something more special than "Style" or "Rules".
    pub special_topic: Option<String>,
    /// The section holds no rules: it is an example, a history or a list of features.
    pub descriptive: bool,
    /// The nearest title, which may supply a missing subject.
    pub topic: Vec<Token>,
    pub commit: bool,
    pub test: bool,
    /// The section is about what is posted, rather than about files.
    pub posts: bool,
    /// A title above announces rules, so that a bare fragment is one.
    pub normative: bool,
    /// The text is a lead-in joined with its items, which are also read one by one.
    pub gathered: bool,
    pub category: Option<Category>,
}

impl Context {
    /// The context under a heading or a label.
    pub fn under_title(&self, title: &[Token], facts: &Facts) -> Self {
        let lexicon = &rulesets().lexicon;
        let mut context = self.mentioning(title);
        context.topic = title.iter().take(LONGEST_TOPIC).cloned().collect();
        context.special_topic = (!is_general(title)).then(|| quote(&context.topic));
        context.posts |= !lexicon.posts.scan(title).is_empty();
        context.normative |= !lexicon.norms.scan(title).is_empty();
        context.category = lexicon
            .categories
            .scan(title)
            .first()
            .map(|(category, _)| **category)
            .or(self.category);
        let places = title_places(title, facts);
        context.places = narrow(&self.places, &places);
        let names_code = |token: &Token| {
            token.kind == tokens::Kind::Code
                && (shape::is_name(&token.text) || shape::is_flag(&token.text))
                && !shape::is_path(&token.text)
                && !shape::is_command(&token.text)
        };
        let about_code = matches!(title, [first] | [first, _] if names_code(first));
        // "The schema is for docs only" heads rules on the schema.
        let has = |word: &str| title.iter().any(|token| token.text == word);
        let names_a_purpose = (has("is") || has("are")) && has("only");
        // "`style.md`: tabs, type hints" says what that page covers.
        let is_page =
            |token: &Token| token.kind == tokens::Kind::Code && token.text.ends_with(".md");
        let about_code =
            about_code || matches!(title, [only] if is_page(only) && !self.topic.is_empty());
        // "Adding a payment provider" heads steps for that alone.
        let is_recipe =
            context.special_topic.is_some() && lexicon.recipes.longest_at(title, 0).is_some();
        if about_code || is_recipe || names_a_purpose || !lexicon.situations.scan(title).is_empty()
        {
            context.narrowed_by = Some(quote(&context.topic));
        }
        context
    }

    /// The context once a title has said what it is about.
    pub fn mentioning(&self, title: &[Token]) -> Self {
        let is = |at: usize, keys: &[&str]| {
            title
                .get(at)
                .is_some_and(|token| !token.is_literal() && keys.contains(&token.key.as_str()))
        };
        let has = |keys: &[&str]| (0..title.len()).any(|at| is(at, keys));
        let commit = (0..title.len()).any(|at| {
            is(at, &["commit"])
                && !(at.saturating_sub(2)..at).any(|before| {
                    is(before, &["pr", "befor", "after"]) && title[before].text != "PR"
                })
        });
        let is_another_topic = has(&["pr", "pull", "issu", "branch", "changelog", "changeset"]);
        Self {
            commit: commit || (self.commit && !is_another_topic),
            test: self.test || has(&["test", "spec"]),
            ..self.clone()
        }
    }

    /// A sentence may mention committing and be about something else, so it takes more than the word.
    pub fn after_sentence(&self, tokens: &[Token]) -> Self {
        Self {
            commit: self.commit || !rulesets().lexicon.commit_topics.scan(tokens).is_empty(),
            ..self.clone()
        }
    }
}

/// Whether every word of a title is a general one, a category or a place.
pub fn is_general(title: &[Token]) -> bool {
    let rulesets = rulesets();
    let lexicon = &rulesets.lexicon;
    let tags = lexicon.tags(title).into_iter().map(|(_, span)| span);
    let places = rulesets
        .places
        .phrases
        .scan(title)
        .into_iter()
        .map(|(_, span)| span);
    let verdicts = lexicon
        .verdicts
        .scan(title)
        .into_iter()
        .map(|(_, span)| span);
    let categories = lexicon
        .categories
        .scan(title)
        .into_iter()
        .map(|(_, span)| span);
    let known: HashSet<_> = tags
        .chain(places)
        .chain(verdicts)
        .chain(categories)
        .flatten()
        .collect();
    let is_plain = |token: &Token| {
        matches!(token.kind, tokens::Kind::Punctuation | tokens::Kind::Number)
            || lists(&lexicon.title_words, &token.key)
            || shape::is_path(&token.text)
            || token.is_version()
    };
    title
        .iter()
        .enumerate()
        .all(|(at, token)| is_plain(token) || known.contains(&at))
}

/// Every pairing of an outer alternative with an inner one.
pub fn narrow(outer: &[Place], inner: &[Place]) -> Vec<Place> {
    if outer.is_empty() || inner.is_empty() {
        return [outer, inner].concat();
    }
    outer
        .iter()
        .flat_map(|outer| inner.iter().map(|inner| outer.and(inner)))
        .take(16)
        .collect()
}

/// In "Formatting (`rustfmt.toml`)", the file is where the rules come from, not where they apply.
fn names_code(path: &str) -> bool {
    !shape::is_one_file(path)
        || !path.contains("config")
            && !path.starts_with('.')
            && language::of(path, b"").is_some_and(language::Language::is_source)
}

/// In a file on Python, "Components" are no React components.
fn could_exist(place: &Place, facts: &Facts) -> bool {
    let is_of_scripts = place.paths.iter().any(|glob| glob.contains("tsx"));
    let languages = facts.languages();
    !is_of_scripts || languages.is_empty() || languages.iter().any(|name| name == "typescript")
}

/// A title's languages and paths always narrow. Other places do unless it lists several topics.
fn title_places(title: &[Token], facts: &Facts) -> Vec<Place> {
    let rulesets = rulesets();
    let is_list = title.iter().any(|token| token.is(",") || token.is("&"))
        || rulesets
            .lexicon
            .tags(title)
            .iter()
            .any(|(tag, _)| *tag == Tag::Conjunction);
    let (mut languages, mut paths, mut others) =
        (Place::default(), Place::default(), Place::default());
    for token in title.iter().filter(|token| {
        token.is_code() && shape::is_surely_path(&token.text) && names_code(&token.text)
    }) {
        let place = Place::at_path(&token.text, &facts.folder);
        paths.title = [paths.title.as_str(), &place.title]
            .join(" or ")
            .trim_start_matches(" or ")
            .to_owned();
        paths.paths.extend(place.paths);
    }
    // "Examples" heads samples of the rules, not rules for the `examples` folder.
    let shows_samples = title.iter().any(|token| token.key == "exampl");
    let is_general = is_general(title);
    for (&index, _) in rulesets.places.phrases.scan(title) {
        let place = &rulesets.places.all[index];
        if !place.languages.is_empty()
            && place.paths.is_empty()
            && !place.prose
            && place.only.is_none()
        {
            languages.languages.extend(
                place
                    .languages
                    .iter()
                    .filter(|name| *name != "source")
                    .cloned(),
            );
        } else if !is_list
            && !shows_samples
            && (place.only.is_some() || is_general)
            && could_exist(place, facts)
            && others.paths.is_empty()
            && !place.commit
            && place.holds.is_empty()
            && (place.inside.is_empty() || place.prose)
            && paths.paths.is_empty()
        {
            others = others.and(place);
        }
    }
    let place = languages.and(&others).and(&paths);
    if place == Place::default() {
        Vec::new()
    } else {
        vec![place]
    }
}

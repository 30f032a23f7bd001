//! Function words, by class. `lexicon.toml` explains each class.

use std::collections::BTreeMap;

use holdto_engine::checkset::{Case, Category};
use serde::Deserialize;

use super::Words;
use crate::frames::Force;
use crate::phrase::PhraseBook;
use crate::tokens::{Kind, Token};

/// What a word does in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tag {
    /// Ordinary words, among which is one that would otherwise have a tag.
    Plain,
    Never,
    Avoid,
    Forbidden,
    Discouraged,
    Must,
    Should,
    Prefer,
    Required,
    Preferred,
    May,
    Allowed,
    Only,
    Contrast,
    Not,
    ReplacedBy,
    Except,
    Reason,
    Example,
    Elaboration,
    Condition,
    Hedge,
    Escape,
    Soften,
    Preposition,
    Link,
    Conjunction,
    Passive,
    Pointer,
    Verb,
    Filler,
}

impl Tag {
    /// The force that the word gives its clause, and whether it is firm.
    pub fn force(self) -> Option<(Force, bool)> {
        match self {
            Self::Never | Self::Forbidden => Some((Force::Forbid, true)),
            Self::Avoid | Self::Discouraged => Some((Force::Forbid, false)),
            Self::Must | Self::Required => Some((Force::Require, true)),
            Self::Should | Self::Prefer | Self::Preferred => Some((Force::Require, false)),
            Self::May | Self::Allowed => Some((Force::Permit, false)),
            _ => None,
        }
    }

    /// It follows what it speaks of: "X is forbidden".
    pub fn is_predicate(self) -> bool {
        matches!(
            self,
            Self::Forbidden | Self::Discouraged | Self::Required | Self::Preferred | Self::Allowed
        )
    }

    /// A sentence cannot end with it.
    pub fn needs_more(self) -> bool {
        !self.is_predicate()
            && !matches!(self, Self::Filler | Self::Hedge | Self::Only | Self::Soften)
    }

    /// It neither adds to a rule nor narrows it.
    pub fn is_empty(self) -> bool {
        matches!(
            self,
            Self::Filler | Self::Verb | Self::Passive | Self::Pointer | Self::Soften | Self::Link
        )
    }
}

/// What the words around a piece of code say that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hint {
    Call,
    Method,
    Macro,
    Type,
    Keyword,
    Decorator,
    Attribute,
    Element,
    Import,
    Command,
    Flag,
    Comment,
    Text,
    Variable,
    File,
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unit {
    Lines,
    CodeLines,
    Characters,
    Width,
    Parameters,
    Nesting,
    Complexity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Bound {
    AtMost,
    FewerThan,
    MoreThan,
    AtLeast,
    /// What to do past the limit, which makes "split files over 300 lines" one.
    Remedy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Column {
    Bad,
    Good,
    Replacement,
    Scope,
    Remark,
    Note,
    Exception,
}

type Classes<K> = BTreeMap<K, Vec<String>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stored {
    tags: Classes<Tag>,
    hints: Classes<Hint>,
    units: Classes<Unit>,
    bounds: Classes<Bound>,
    cases: Classes<Case>,
    columns: Classes<Column>,
    categories: Classes<Category>,
    lists: Lists,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Lists {
    imperatives: Words,
    good: Vec<String>,
    bad: Vec<String>,
    benefits: Vec<String>,
    vague: Vec<String>,
    situations: Vec<String>,
    no_rules: Vec<String>,
    adds: Vec<String>,
    illustrations: Vec<String>,
    posts: Vec<String>,
    recipes: Vec<String>,
    justifications: Vec<String>,
    consents: Vec<String>,
    produced: Vec<String>,
    aims: Vec<String>,
    norms: Vec<String>,
    insufficient: Vec<String>,
    motives: Vec<String>,
    paperwork: Vec<String>,
    formatters: Vec<String>,
    git_occasions: Vec<String>,
    habits: Vec<String>,
    initiatives: Vec<String>,
    necessities: Vec<String>,
    exceptions: Vec<String>,
    commit_topics: Vec<String>,
    title_words: String,
    limit_words: String,
    classifiers: String,
    qualities: String,
    naming_words: String,
}

pub struct Lexicon {
    tags: PhraseBook<Tag>,
    imperatives: Words,
    pub hints: PhraseBook<Hint>,
    pub units: PhraseBook<Unit>,
    pub bounds: PhraseBook<Bound>,
    pub cases: PhraseBook<Case>,
    pub columns: PhraseBook<Column>,
    pub categories: PhraseBook<Category>,
    /// Labels of good (true) and bad examples.
    pub verdicts: PhraseBook<bool>,
    pub benefits: PhraseBook<()>,
    pub vague: PhraseBook<()>,
    pub situations: PhraseBook<()>,
    pub no_rules: PhraseBook<()>,
    pub adds: PhraseBook<()>,
    pub illustrations: PhraseBook<()>,
    pub posts: PhraseBook<()>,
    pub recipes: PhraseBook<()>,
    pub justifications: PhraseBook<()>,
    pub consents: PhraseBook<()>,
    pub produced: PhraseBook<()>,
    pub aims: PhraseBook<()>,
    pub norms: PhraseBook<()>,
    pub insufficient: PhraseBook<()>,
    pub motives: PhraseBook<()>,
    pub paperwork: PhraseBook<()>,
    pub formatters: PhraseBook<()>,
    pub git_occasions: PhraseBook<()>,
    pub habits: PhraseBook<()>,
    pub initiatives: PhraseBook<()>,
    pub necessities: PhraseBook<()>,
    pub exceptions: PhraseBook<()>,
    pub commit_topics: PhraseBook<()>,
    pub title_words: String,
    pub limit_words: String,
    pub classifiers: String,
    pub qualities: String,
    pub naming_words: String,
}

fn book<K: Clone>(
    classes: impl IntoIterator<Item = (K, Vec<String>)>,
) -> Result<PhraseBook<K>, String> {
    let mut book = PhraseBook::default();
    for (class, phrases) in classes {
        book.add_all(&phrases, class)?;
    }
    Ok(book)
}

impl Lexicon {
    pub(super) fn new(stored: Stored) -> Result<Self, String> {
        let lists = stored.lists;
        Ok(Self {
            tags: book(stored.tags)?,
            hints: book(stored.hints)?,
            units: book(stored.units)?,
            bounds: book(stored.bounds)?,
            cases: book(stored.cases)?,
            columns: book(stored.columns)?,
            categories: book(stored.categories)?,
            verdicts: book([(true, lists.good), (false, lists.bad)])?,
            benefits: book([((), lists.benefits)])?,
            vague: book([((), lists.vague)])?,
            situations: book([((), lists.situations)])?,
            no_rules: book([((), lists.no_rules)])?,
            exceptions: book([((), lists.exceptions)])?,
            insufficient: book([((), lists.insufficient)])?,
            motives: book([((), lists.motives)])?,
            paperwork: book([((), lists.paperwork)])?,
            formatters: book([((), lists.formatters)])?,
            git_occasions: book([((), lists.git_occasions)])?,
            habits: book([((), lists.habits)])?,
            initiatives: book([((), lists.initiatives)])?,
            necessities: book([((), lists.necessities)])?,
            posts: book([((), lists.posts)])?,
            recipes: book([((), lists.recipes)])?,
            justifications: book([((), lists.justifications)])?,
            consents: book([((), lists.consents)])?,
            produced: book([((), lists.produced)])?,
            aims: book([((), lists.aims)])?,
            norms: book([((), lists.norms)])?,
            illustrations: book([((), lists.illustrations)])?,
            commit_topics: book([((), lists.commit_topics)])?,
            adds: book([((), lists.adds)])?,
            classifiers: lists.classifiers,
            qualities: lists.qualities,
            imperatives: lists.imperatives,
            title_words: lists.title_words,
            limit_words: lists.limit_words,
            naming_words: lists.naming_words,
        })
    }

    /// The class of the longest function phrase at `start`, and where it ends.
    pub fn tag_at(&self, tokens: &[Token], start: usize) -> Option<(Tag, usize)> {
        let plain = tokens
            .get(start..)?
            .iter()
            .take(12)
            .take_while(|token| !token.is_literal())
            .count();
        let (&tag, end) = self.tags.longest_at(&tokens[..start + plain], start)?;
        if tag == Tag::Plain || !tokens[start].hyphenated || end > start + 1 {
            return Some((tag, end));
        }
        // "Type-only" and "in-memory" are adjectives, but a lint's name such as "no-var" is a ban.
        match tag {
            Tag::Only => Some((Tag::Filler, end)),
            Tag::Never if tokens.get(end).is_some_and(|next| next.key == "op") => None,
            Tag::Never | Tag::Prefer | Tag::Verb | Tag::Filler => Some((tag, end)),
            _ => None,
        }
    }

    /// The function phrases of `tokens`, from left to right.
    pub fn tags(&self, tokens: &[Token]) -> Vec<(Tag, std::ops::Range<usize>)> {
        let mut found = Vec::new();
        let mut at = 0;
        while at < tokens.len() {
            let tagged = self.tag_at(tokens, at);
            found.extend(
                tagged
                    .filter(|(tag, _)| *tag != Tag::Plain)
                    .map(|(tag, end)| (tag, at..end)),
            );
            at = tagged.map_or(at + 1, |(_, end)| end);
        }
        found
    }

    /// Whether the token is a verb in the form that gives an order.
    pub fn is_imperative(&self, token: &Token) -> bool {
        token.kind == Kind::Word && self.imperatives.has(&token.text.to_lowercase())
    }
}

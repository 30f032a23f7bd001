//! A file's text, and all that is worked out from it: each once, and only when asked for.

mod generated;
mod lines;
mod script;
mod test_code;
mod usage;

use std::cell::{OnceCell, RefCell};

use compact_str::CompactString;
use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::checkset::Rule;
use crate::excerpt;
use crate::imports::Aliases;
use crate::language::Language;
use crate::language::syntax::{self, Quirk, Syntax};
use crate::lexer::Lexed;
use crate::regexes::Alphabet;
use crate::span::Span;
use crate::tree::{self, Tree, Unparsable};
pub(crate) use generated::folder_exemption;
pub(crate) use lines::Lines;
pub(crate) use script::Script;
use usage::Usage;

pub(crate) struct File<'t> {
    pub path: &'t str,
    pub text: &'t str,
    pub language: Option<&'static Language>,
    pub syntax: &'static Syntax,
    lexed: Lexed<'t>,
    lines: Lines<'t>,
    words: RefCell<FxHashMap<CompactString, Vec<Span>>>,
    lowercase: OnceCell<String>,
    alphabet: OnceCell<Alphabet>,
    tree: OnceCell<Result<Tree, Unparsable>>,
    aliases: OnceCell<Aliases>,
    usage: OnceCell<Usage>,
    test_code: OnceCell<Vec<Span>>,
}

impl<'t> File<'t> {
    pub fn new(path: &'t str, text: &'t str, language: Option<&'static Language>) -> Self {
        let syntax = match language {
            Some(language) if language.name() == "typescript" && !path.ends_with('x') => {
                &syntax::WITHOUT_JSX
            }
            Some(language) => language.syntax,
            None => &syntax::PLAIN,
        };
        Self {
            path,
            text,
            language,
            syntax,
            lexed: Lexed::new(text, syntax),
            lines: Lines::new(text),
            words: RefCell::default(),
            lowercase: OnceCell::new(),
            alphabet: OnceCell::new(),
            tree: OnceCell::new(),
            aliases: OnceCell::new(),
            usage: OnceCell::new(),
            test_code: OnceCell::new(),
        }
    }

    /// Empty if the language is unknown.
    pub fn language_name(&self) -> &'static str {
        self.language.map_or("", Language::name)
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    pub fn lexed(&self) -> &Lexed<'t> {
        &self.lexed
    }

    pub fn lines(&self) -> &Lines<'t> {
        &self.lines
    }

    /// The text with its ASCII letters in lower case, at the same offsets.
    pub fn lowercase(&self) -> &str {
        self.lowercase
            .get_or_init(|| self.text.to_ascii_lowercase())
    }

    pub fn alphabet(&self) -> Alphabet {
        *self.alphabet.get_or_init(|| Alphabet::of(self.text))
    }

    pub fn tree(&self) -> Result<&Tree, &Unparsable> {
        self.tree
            .get_or_init(|| tree::parse(self.language_name(), self.path, self.text))
            .as_ref()
    }

    /// Parses no more than some rules need. No other rule may be run on the file after this.
    pub fn parse_for<'r>(&self, rules: impl Iterator<Item = &'r Rule>) {
        if let Some(tree) = excerpt::tree_for(self, rules) {
            self.tree.get_or_init(|| Ok(tree));
        }
    }

    /// What came of parsing, if any check has asked for it.
    pub fn parsed(&self) -> Option<&Result<Tree, Unparsable>> {
        self.tree.get()
    }

    /// Whether parsing was tried, and left some of the file out.
    pub fn is_parsed_in_part(&self) -> bool {
        self.parsed()
            .is_some_and(|parsed| !parsed.as_ref().is_ok_and(|tree| tree.unparsed.is_empty()))
    }

    pub fn aliases(&self, tree: &Tree) -> &Aliases {
        self.aliases.get_or_init(|| Aliases::new(self, tree))
    }

    pub fn usage(&self, tree: &Tree) -> &Usage {
        self.usage.get_or_init(|| Usage::new(self.text, tree))
    }

    /// Whether an offset lies in a part of the file that only tests compile.
    pub fn is_test_code(&self, offset: usize) -> bool {
        let spans = self.test_code.get_or_init(|| test_code::spans(self));
        spans
            .get(spans.partition_point(|span| span.end <= offset))
            .is_some_and(|span| span.contains(offset))
    }

    pub fn contains(&self, needle: &str) -> bool {
        memmem::find(self.text.as_bytes(), needle.as_bytes()).is_some()
    }

    /// Every offset at which some text stands, in any case if the language ignores case.
    pub fn occurrences(&self, needle: &str) -> Vec<usize> {
        if self.syntax.has(Quirk::CaseInsensitive) {
            return memmem::find_iter(self.lowercase().as_bytes(), &needle.to_ascii_lowercase())
                .collect();
        }
        memmem::find_iter(self.text.as_bytes(), needle).collect()
    }

    /// Every place where a word stands whole, in code or not. The file is not lexed for it.
    pub fn words(&self, word: &str) -> Vec<Span> {
        self.with_places(word, <[Span]>::to_vec)
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.with_places(word, |places| !places.is_empty())
    }

    /// A check asks after its words at each stage, so the text is searched once for each.
    fn with_places<T>(&self, word: &str, then: impl FnOnce(&[Span]) -> T) -> T {
        let mut known = self.words.borrow_mut();
        then(known.entry(word.into()).or_insert_with(|| {
            let starts = self.occurrences(word).into_iter();
            let spans = starts.map(|start| Span::new(start, start + word.len()));
            spans.filter(|&span| self.stands_whole(span)).collect()
        }))
    }

    pub fn stands_whole(&self, word: Span) -> bool {
        let continues = |at: Option<usize>| {
            at.and_then(|at| self.text.as_bytes().get(at))
                .is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        !continues(word.start.checked_sub(1)) && !continues(Some(word.end))
    }

    /// Every place where a word stands whole, outside comments and strings.
    pub fn words_in_code(&self, word: &str) -> impl Iterator<Item = Span> + use<'_, 't> {
        let words = self.words(word).into_iter();
        words.filter(|word| self.lexed.piece_at(word.start).is_none())
    }

    /// Whether the token after an offset could open with a byte that passes a test. It is a look
    /// at the bytes alone, to spare the lexing of files that cannot match.
    pub fn may_continue_with(&self, offset: usize, fits: impl Fn(u8) -> bool) -> bool {
        let rest = self
            .text
            .as_bytes()
            .get(offset..)
            .unwrap_or_default()
            .trim_ascii_start();
        let blocks = self.syntax.block_comments.iter().map(|(open, _)| open);
        let mut passed_over = self
            .syntax
            .line_comments
            .iter()
            .chain(blocks)
            .chain(&["\\"]);
        rest.first().is_some_and(|&byte| fits(byte))
            || passed_over.any(|opener| rest.starts_with(opener.as_bytes()))
    }
}

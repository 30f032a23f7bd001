//! One statement on its way from tokens to checks.

use holdto_engine::checkset::{Check, Severity, Source};

use super::Reader;
use crate::blocks::Kind;
use crate::context::Context;
use crate::frames::{self, Force, Frame};
use crate::lower;
use crate::resolve::{Resolved, Setting, Stop, resolve};
use crate::tokens::Token;

/// Nobody states a rule in a sentence this long, and reading one costs more than its length.
pub const MOST_TOKENS: usize = 160;
const LONGEST_REMEDY: usize = 160;
const MARKERS: &[(&str, Severity)] = &[
    ("[nit]", Severity::Nit),
    ("[recommendation]", Severity::Recommendation),
    ("[blocking]", Severity::Blocking),
];

#[derive(Debug)]
pub struct Entry {
    pub block: usize,
    pub source: Source,
    pub text: String,
    pub tokens: Vec<Token>,
    pub context: Context,
    pub frames: Vec<Frame>,
    pub rules: Vec<Rule>,
    /// What a title would demand if it were a rule. Its examples decide.
    pub unproven: Vec<Rule>,
    pub stopped: Vec<Stopped>,
    pub unchecked: Vec<String>,
}

/// One thing that a statement demands.
#[derive(Clone, Debug)]
pub struct Rule {
    pub id: String,
    pub checks: Vec<Check>,
    /// The checks under another reading, which the author's examples may choose.
    pub other_reading: Vec<Check>,
    pub gathers: bool,
}

#[derive(Clone, Debug)]
pub struct Stopped {
    pub id: String,
    pub title: String,
    pub stop: Stop,
    /// It came from an order, rather than from a fragment that may be mere description.
    pub ordered: bool,
}

impl Entry {
    pub fn new(
        block: usize,
        source: Source,
        text: String,
        mut tokens: Vec<Token>,
        context: Context,
    ) -> Self {
        if let Some((span, _)) = marker(&text) {
            tokens.retain(|token| !span.contains(&token.span.start));
        }
        // "12. Using `sudo`" is a numbered heading.
        if tokens.len() > 1
            && tokens[0].number().is_some()
            && text[tokens[0].span.end..].starts_with(". ")
        {
            tokens.remove(0);
        }
        Self {
            block,
            source,
            text,
            tokens,
            context,
            frames: Vec::new(),
            rules: Vec::new(),
            unproven: Vec::new(),
            stopped: Vec::new(),
            unchecked: Vec::new(),
        }
    }

    pub fn read(&mut self, reader: &Reader<'_>, antecedent: Option<&Token>) {
        if self.context.descriptive || self.is_question() {
            return;
        }
        if self.tokens.len() > MOST_TOKENS {
            self.frames = vec![Frame {
                force: Force::Require,
                ..Frame::default()
            }];
            return;
        }
        self.frames = frames::frames(&self.tokens, self.context.lead);
        if !crate::rulesets::rulesets()
            .lexicon
            .motives
            .scan(&self.tokens)
            .is_empty()
        {
            self.frames.iter_mut().for_each(|frame| frame.firm = false);
        }
        // A title names a topic ("Type hints", "Use the logger"); only a ban in one is a rule.
        let is_title =
            matches!(reader.blocks[self.block].kind, Kind::Heading(_)) || self.text.ends_with(':');
        if let Some(last) = self
            .frames
            .last_mut()
            .filter(|last| is_title && last.force == Force::Neutral)
        {
            last.is_label = true;
        }
        let resolution = resolve(Setting {
            facts: &reader.facts,
            context: &self.context,
            frames: &self.frames,
            antecedent,
        });
        self.unchecked = resolution.unchecked;
        for resolved in resolution.rules {
            match resolved
                .stop
                .clone()
                .map_or_else(|| self.lower(&resolved, reader), Err)
            {
                Ok(rule) => self.rules.push(rule),
                Err(stop) => {
                    let ordered = self.frames[resolved.frame].force != Force::Neutral;
                    self.stopped.push(Stopped {
                        id: resolved.draft.id,
                        title: resolved.draft.title,
                        stop,
                        ordered,
                    });
                }
            }
        }
    }

    /// Reads a heading as if it were an order.
    pub fn read_as_order(&mut self, reader: &Reader<'_>) {
        let frames: Vec<_> = self
            .frames
            .iter()
            .map(|frame| Frame {
                force: Force::Require,
                is_label: false,
                ..frame.clone()
            })
            .collect();
        let resolution = resolve(Setting {
            facts: &reader.facts,
            context: &self.context,
            frames: &frames,
            antecedent: None,
        });
        self.unproven = resolution
            .rules
            .iter()
            .filter(|rule| rule.stop.is_none())
            .filter_map(|rule| self.lower(rule, reader).ok())
            .collect();
    }

    fn lower(&self, resolved: &Resolved, reader: &Reader<'_>) -> Result<Rule, Stop> {
        let origin = reader.origin(&self.source);
        let remedy = self.remedy(&self.frames[resolved.frame]);
        let lower = |variants| {
            let mut checks = lower::checks(resolved, variants, remedy.as_deref(), &origin)?;
            if let Some((_, severity)) = marker(&self.text) {
                checks
                    .iter_mut()
                    .for_each(|check| check.severity = severity);
            }
            Ok(checks)
        };
        let draft = &resolved.draft;
        Ok(Rule {
            id: draft.id.clone(),
            checks: lower(&draft.variants)?,
            other_reading: lower(&draft.other_reading).unwrap_or_default(),
            gathers: draft.gathers,
        })
    }

    /// The author's own clause on what to do instead, as a sentence.
    fn remedy(&self, frame: &Frame) -> Option<String> {
        let wanted = self.frames.get(frame.alternative?)?;
        let text = self.text.get(wanted.span.clone()).filter(|text| {
            text.len() <= LONGEST_REMEDY && text.matches('(').count() == text.matches(')').count()
        })?;
        let opens_with_code = self
            .tokens
            .iter()
            .any(|token| token.span.start == wanted.span.start && token.is_code());
        if opens_with_code || wanted.force != Force::Require {
            return Some(format!("Use {text}."));
        }
        let mut chars = text.chars();
        Some(format!(
            "{}{}.",
            chars.next()?.to_uppercase(),
            chars.as_str()
        ))
    }

    /// Ruby's `empty?` can end a sentence too.
    fn is_question(&self) -> bool {
        let is_bare_code = |token: &Token| token.is_code() && !token.is_literal();
        let last_word = self.tokens.iter().rfind(|token| !token.is("?"));
        self.text.ends_with('?') && !last_word.is_some_and(is_bare_code)
    }

    pub fn gives_an_order(&self) -> bool {
        self.frames
            .iter()
            .any(|frame| matches!(frame.force, Force::Forbid | Force::Require) && !frame.is_label)
    }

    /// Takes back the rules that `which` picks.
    pub fn withdraw(&mut self, stop: &Stop, which: impl Fn(&Rule) -> bool) {
        for rule in self.rules.extract_if(.., |rule| which(rule)) {
            let title = rule
                .checks
                .first()
                .map(|check| check.title.clone())
                .unwrap_or_default();
            self.stopped.push(Stopped {
                id: rule.id,
                title,
                stop: stop.clone(),
                ordered: true,
            });
        }
    }
}

/// `[nit]` and the like, anywhere in the statement.
fn marker(text: &str) -> Option<(std::ops::Range<usize>, Severity)> {
    let lower = text.contains('[').then(|| text.to_ascii_lowercase())?;
    MARKERS.iter().find_map(|&(marker, severity)| {
        lower
            .find(marker)
            .map(|at| (at..at + marker.len(), severity))
    })
}

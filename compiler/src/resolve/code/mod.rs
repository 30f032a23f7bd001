//! Reads a ban on a piece of code by its shape, so that a project's own names need no ruleset.

mod command;
mod name;
mod pattern;
mod words;

use std::ops::Range;

use holdto_engine::checkset::{Access, ChangeRule, Matcher, Role, Rule};

use super::clause::{Clause, Reading};
use super::draft::Certainty;
use super::matchers::{any, import, import_item, node};
use super::place::place_at;
use super::{Draft, Variant};
use crate::rulesets::{Hint, Place, rulesets};
use crate::shape::{self, glob};
use crate::tokens::{Kind, Token};

const SOURCE: &[&str] = &["source"];
/// Longer code is an illustration, which nobody would write again token for token.
const LONGEST_CODE: usize = 70;

pub fn read(clause: &Clause<'_>) -> Vec<Reading> {
    let cites_code = |at: usize| {
        let token = &clause.tokens[at];
        let is_word = token.kind == Kind::BareCode
            && (clause.tags[at].is_some()
                || is_proper_name(&token.text)
                || rulesets()
                    .lexicon
                    .cases
                    .longest_at(&clause.tokens, at)
                    .is_some());
        // In "`a`'s `b`", the first only says whose `b` is meant.
        let is_owner = token.possessive && clause.tokens.get(at + 1).is_some_and(Token::is_code);
        token.is_code()
            && !is_word
            && !is_owner
            && !clause.in_subject(at)
            && (1..=LONGEST_CODE).contains(&token.text.len())
    };
    let read_at = |at: usize| {
        let (hints, spans): (Vec<Hint>, Vec<_>) = clause.hints_for(at).into_iter().unzip();
        let cited = Cited {
            token: &clause.tokens[at],
            clause,
            hint: hints.into_iter().rfind(|hint| *hint != Hint::Plain),
        };
        if let Some((draft, words)) = cited.item_ban(at) {
            return Some(Reading {
                hinted_by: spans.into_iter().flatten().collect(),
                ..Reading::new(draft, words)
            });
        }
        let draft = cited.draft()?;
        let about = if draft.is_about_commands() {
            "bare system"
        } else if cited.code().contains(" = ") || cited.code().contains(": ") {
            "set"
        } else if shape::is_surely_path(cited.code()) {
            "commit stage"
        } else {
            ""
        };
        let spares = if cited.code().contains('*') {
            "<code>"
        } else {
            ""
        };
        Some(Reading {
            about,
            spares,
            hinted_by: spans.into_iter().flatten().collect(),
            ..Reading::new(draft, [at])
        })
    };
    (0..clause.tokens.len())
        .filter(|&at| clause.forbids() && cites_code(at))
        .filter_map(read_at)
        .collect()
}

/// `{:?}` and `{:#?}`.
fn is_format_field(code: &str) -> bool {
    code.starts_with("{:") && code.ends_with('}') && !code.contains(' ')
}

/// `TypeScript` and `GitHub` have humps, but are no code.
fn is_proper_name(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
        && (word.chars().all(char::is_alphanumeric) || word.ends_with(".js"))
        || word.ends_with("OS")
}

/// A piece of code in a ban, with what its sentence says of it.
struct Cited<'a> {
    token: &'a Token,
    clause: &'a Clause<'a>,
    hint: Option<Hint>,
}

impl Cited<'_> {
    fn code(&self) -> &str {
        &self.token.text
    }

    fn draft(&self) -> Option<Draft> {
        let code = self.code();
        let is_quoted_prose = self.token.kind == Kind::Quoted
            && (code.contains(' ')
                || code.ends_with('.')
                || !code.contains(['(', '.', '_', '@']) && self.hint.is_none());
        match self.hint {
            _ if self.names_place(|place| place.commit) => Some(self.commit_ban()),
            _ if self.hint == Some(Hint::Text) || self.names_place(|place| place.prose) => {
                Some(self.text_ban())
            }
            _ if code.starts_with("http") && code.contains("://") => self.address_ban(),
            _ if is_format_field(code) => Some(self.format_field_ban()),
            _ if shape::is_flag(code) => self.flag_ban(),
            _ if self.is_command() => Some(self.command_ban()),
            _ if self.clause.about_commits() && self.is_part_of_a_message() => {
                Some(self.commit_ban())
            }
            _ if self.is_comment() => Some(self.comment_ban()),
            _ if is_quoted_prose => None,
            Some(Hint::Import) if shape::is_module(code) => Some(self.import_ban()),
            _ if self.has_namesake() => Some(self.import_ban()),
            _ if shape::is_surely_path(code) => self.file_ban(),
            _ if shape::is_name(code) => self.name_ban(),
            _ if self.is_style_class() => Some(self.style_class_ban()),
            _ if shape::is_module(code)
                && code.starts_with(|c: char| c.is_alphabetic() || c == '@')
                && self.hint != Some(Hint::Attribute) =>
            {
                Some(self.import_ban())
            }
            _ => self.pattern_ban(),
        }
    }

    fn named(&self, what: &str, certainty: Certainty, variants: Vec<Variant>) -> Draft {
        let code = self.code();
        Draft {
            id: format!("no-{}", shape::slug(code)),
            title: format!("No {what}`{code}`"),
            action: format!("Do without `{code}`."),
            certainty,
            variants,
            ..Draft::default()
        }
    }

    /// The first code of the clause that says what to use instead.
    fn alternative(&self) -> Option<&str> {
        let frame = self
            .clause
            .setting
            .frames
            .get(self.clause.frame.alternative?)?;
        frame
            .tokens
            .iter()
            .find(|token| token.is_code())
            .map(|token| token.text.as_str())
    }

    /// "`internal/errors`, not `errors`" is about which module is imported.
    fn has_namesake(&self) -> bool {
        self.alternative()
            .and_then(|other| other.trim_matches('"').rsplit_once('/'))
            .is_some_and(|(_, last)| last == self.code().trim_matches('"') && !last.contains('.'))
    }

    /// Whether the sentence speaks of something other than the making of such a file.
    fn is_no_new_file(&self) -> bool {
        let code = self.code();
        let follows = |keys: &[&str]| {
            self.clause.frame.tokens.iter().any(|token| {
                token.span.end <= self.token.span.start && keys.contains(&token.key.as_str())
            })
        };
        let is_file = code
            .rsplit('/')
            .next()
            .is_some_and(|name| name.contains('.'));
        // `chart.js` may be a package.
        let may_be_package = code
            .strip_suffix(".js")
            .is_some_and(|stem| stem.chars().all(|c| c.is_ascii_lowercase() || c == '-'));
        !follows(&["fil"])
            && self.hint != Some(Hint::File)
            && (is_file && follows(&["to", "into"]) || may_be_package && follows(&["us"]))
    }

    /// Whether the clause has "in" before such a place.
    fn names_place(&self, wanted: impl Fn(&Place) -> bool) -> bool {
        let Clause {
            tokens,
            setting,
            frame,
            ..
        } = self.clause;
        let names = |tokens: &Vec<Token>| {
            let opener = tokens
                .iter()
                .position(|token| !token.is_literal() && ["in", "to"].contains(&token.key.as_str()))
                .unwrap_or(tokens.len());
            (opener..tokens.len())
                .find_map(|at| place_at(tokens, at, setting.facts))
                .is_some_and(|(place, _)| wanted(&place))
        };
        frame.adjuncts.iter().chain([tokens]).any(names)
    }

    fn is_about_shell(&self) -> bool {
        let setting = self.clause.setting;
        let in_title = setting
            .context
            .places
            .iter()
            .any(|place| place.languages == ["shell"]);
        self.names_place(|place| place.languages == ["shell"])
            || (in_title && self.hint != Some(Hint::Command))
            || setting.facts.languages() == ["shell"]
    }

    fn import_ban(&self) -> Draft {
        let code = self.code().trim_matches('"');
        let mut options = vec![import(code)];
        let subject = &self.clause.tokens[..self.clause.pivot];
        let layer = subject
            .windows(2)
            .find(|pair| pair[0].is_code() && pair[1].key == "layer");
        // A layer may have a folder of the same name within it.
        let own = layer.map(|pair| Matcher {
            leads_to: vec![format!("**/{}/**", pair[0].text.trim_matches('/'))],
            ..Matcher::default()
        });
        let is_folder = code.contains('/') && !subject.is_empty() || own.is_some();
        if shape::is_surely_path(code) || is_folder {
            options.push(Matcher {
                leads_to: glob::of_module(code, &self.clause.setting.facts.folder),
                not: own.into_iter().collect(),
                ..node(&[Role::Import], &[])
            });
        } else if !code.contains(['.', '/', ':', '-']) && !code.chars().all(char::is_lowercase) {
            options.push(node(&[Role::ImportItem], &[code.to_owned()]));
        }
        // "Import from `lib/button`, not `lib`" is no ban on all that is in `lib`.
        let is_root_only = self.alternative().is_some_and(|other| {
            other
                .strip_prefix(code)
                .is_some_and(|rest| rest.starts_with(['/', '.', ':']))
        });
        let select = if is_root_only || self.has_namesake() {
            node(&[Role::Import], &[code.to_owned()])
        } else {
            any(options)
        };
        let mut draft = self.named(
            "import of ",
            Certainty::Distinct,
            vec![Variant::ban(select, SOURCE)],
        );
        draft.id.push_str("-import");
        draft
    }

    /// "`useId` from `react`" and "React's `useId`" are no bans on a `useId` from elsewhere.
    fn item_ban(&self, at: usize) -> Option<(Draft, Range<usize>)> {
        let tokens = &self.clause.tokens;
        let is_word = |code: &str| code.chars().all(|c| c.is_alphanumeric() || c == '_');
        let (owner, words) = match (at.checked_sub(1), tokens.get(at + 1)) {
            (_, Some(next)) if next.key == "from" => (at + 2, at..at + 3),
            (Some(before), _) if tokens[before].possessive => (before, before..at + 1),
            _ => return None,
        };
        let libraries = &rulesets().libraries;
        let written = tokens.get(owner).filter(|_| is_word(self.code()))?;
        let modules = match libraries.phrases.longest_at(tokens, owner) {
            Some((&index, end)) if end == owner + 1 => libraries.all[index].modules.clone(),
            _ if owner > at
                && written.is_code()
                && is_word(&written.text)
                && place_at(tokens, owner, self.clause.setting.facts)
                    .is_some_and(|(place, _)| place.paths.is_empty()) =>
            {
                vec![written.text.clone()]
            }
            _ => return None,
        };
        let item = [self.code().to_owned()];
        let options: Vec<_> = modules
            .iter()
            .map(|module| import_item(module, &item))
            .collect();
        let variants = (!options.is_empty()).then(|| vec![Variant::ban(any(options), SOURCE)])?;
        Some((
            self.named("import of ", Certainty::Distinct, variants),
            words,
        ))
    }

    fn file_ban(&self) -> Option<Draft> {
        if self.is_no_new_file() {
            return None;
        }
        let code = self.code();
        let mut paths = glob::from_path(code, &self.clause.setting.facts.folder);
        if code.starts_with('.')
            && code.matches('.').count() == 1
            && !rulesets().shapes.file_names.has(code)
            && !code.contains('/')
        {
            // "`app.jsonc`, not `.toml`" is about that one file; otherwise an extension may be any file's.
            let stem = self
                .alternative()
                .and_then(|other| other.rsplit_once('.'))
                .map(|(stem, _)| stem)
                .map(|stem| if stem.is_empty() { "*" } else { stem });
            paths = vec![format!(
                "{}{code}",
                stem.or((self.hint == Some(Hint::File)).then_some("*"))?
            )];
        }
        let rule = Rule::Change(ChangeRule {
            forbid: vec![Access::Add],
            ..ChangeRule::default()
        });
        let certainty = if code.ends_with('/') {
            Certainty::Plain
        } else {
            Certainty::Distinct
        };
        Some(self.named(
            "new file at ",
            certainty,
            vec![Variant {
                paths,
                ..Variant::anywhere(rule)
            }],
        ))
    }
}

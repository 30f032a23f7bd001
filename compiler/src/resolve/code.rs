//! Reads a ban on a piece of code by its shape, so that a project's own names need no ruleset.

use holdto_engine::checkset::{
    Access, ChangeRule, CommandPattern, CommandRule, CommitRule, Matcher, Region, Role, Rule,
};
use holdto_engine::{language, tree};

use super::clause::{Clause, Reading};
use super::matchers::{
    any, command, import, import_item, name_pattern, node, phrase_regex, text, tokens,
};
use super::place::place_at;
use super::{Draft, Variant};
use crate::rulesets::{Hint, rulesets};
use crate::shape::{self, glob};
use crate::tokens::{Kind, Token};

const SOURCE: &[&str] = &["source"];
const SCRIPT_LANGUAGES: &[&str] = &["javascript", "typescript"];
/// Longer code is an illustration, which nobody would write again token for token.
const LONGEST_PATTERN: usize = 70;

pub fn read(clause: &Clause<'_>) -> Vec<Reading> {
    if !clause.forbids() {
        return Vec::new();
    }
    let mut readings = Vec::new();
    for (at, token) in clause.tokens.iter().enumerate().filter(|(at, token)| {
        token.is_code() && !clause.in_subject(*at) && token.text.len() <= LONGEST_PATTERN
    }) {
        if token.kind == Kind::BareCode
            && (clause.tags[at].is_some() || is_proper_name(&token.text))
        {
            continue;
        }
        let (kinds, spans): (Vec<Hint>, Vec<_>) = clause.hints_for(at).into_iter().unzip();
        let cited = Cited {
            token,
            clause,
            hint: kinds
                .iter()
                .rev()
                .copied()
                .find(|hint| *hint != Hint::Plain),
        };
        if let Some(mut draft) = cited.draft() {
            draft.action = format!("Remove `{}`, or do without it.", token.text);
            // Hints are tolerated rather than used, so that a concept for the same code wins.
            let reading = Reading::new(draft, [at]);
            let about = if cited.hint == Some(Hint::File) || shape::is_surely_path(&token.text) {
                "commit"
            } else {
                ""
            };
            readings.push(Reading {
                about,
                hinted_by: spans.into_iter().flatten().collect(),
                spares: if token.text.contains('*') {
                    "<code>"
                } else {
                    ""
                },
                ..reading
            });
        }
    }
    readings
}

/// `TypeScript` and `GitHub` have humps, but are no code.
fn is_proper_name(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
        && (word.chars().all(char::is_alphanumeric) || word.ends_with(".js"))
        || word.ends_with("OS")
}

struct Cited<'a> {
    token: &'a Token,
    clause: &'a Clause<'a>,
    hint: Option<Hint>,
}

impl Cited<'_> {
    fn draft(&self) -> Option<Draft> {
        let code = self.token.text.as_str();
        let is_command = shape::is_command(code)
            && !matches!(
                self.hint,
                Some(Hint::Import | Hint::Type | Hint::Method | Hint::File)
            );
        let runs = self.hint == Some(Hint::Command)
            || self.alternative().is_some_and(|other| {
                shape::is_command(other) && shape::is_module(code) && !shape::is_path(code)
            });
        match self.hint {
            _ if code.is_empty() => None,
            _ if self.in_prose() => Some(self.text_ban()),
            _ if shape::is_flag(code) => self.flag_ban(),
            _ if is_command || (runs && !code.contains('(')) => Some(self.command_ban()),
            _ if self.clause.about_commits() && !shape::is_path(code) && !code.contains('(') => {
                self.commit_ban()
            }
            _ if is_comment(code) || self.hint == Some(Hint::Comment) => Some(self.comment_ban()),
            Some(Hint::Import) if shape::is_module(code) => Some(self.import_ban()),
            _ if shape::is_surely_path(code) => self.file_ban(),
            _ if self.token.kind == Kind::Quoted
                && !code.contains(['(', '.', '_'])
                && self.hint.is_none() =>
            {
                None
            }
            _ if shape::is_name(code) => self.name_ban(),
            _ if shape::is_module(code) && self.hint != Some(Hint::Attribute) => {
                Some(self.import_ban())
            }
            _ => self.pattern_ban(),
        }
    }

    fn named(&self, what: &str, variants: Vec<Variant>) -> Draft {
        let code = &self.token.text;
        Draft {
            id: format!("no-{}", shape::slug(code)),
            title: format!("No {what}`{code}`"),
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

    /// Whether the ban is on words, in comments or documents, rather than on code.
    fn in_prose(&self) -> bool {
        let Clause {
            tokens,
            setting,
            frame,
            ..
        } = self.clause;
        let names_prose = |tokens: &[Token]| {
            (1..tokens.len()).any(|at| {
                tokens[at - 1].key == "in"
                    && place_at(tokens, at, setting.facts).is_some_and(|(place, _)| place.prose)
            })
        };
        self.hint == Some(Hint::Text)
            || names_prose(tokens)
            || frame.adjuncts.iter().any(|adjunct| names_prose(adjunct))
    }

    fn is_about_shell(&self) -> bool {
        let setting = self.clause.setting;
        let named = setting
            .context
            .places
            .iter()
            .flat_map(|place| &place.languages)
            .any(|name| name == "shell");
        let in_sentence = (0..self.clause.tokens.len())
            .filter_map(|at| place_at(&self.clause.tokens, at, setting.facts))
            .any(|(place, _)| place.languages == ["shell"]);
        in_sentence
            || (named && self.hint != Some(Hint::Command))
            || setting.facts.languages() == ["shell"]
    }

    fn text_ban(&self) -> Draft {
        let mut variants = vec![Variant::ban(text(&self.token.text, &[]), &[] as &[&str])];
        variants.extend(
            self.commit_ban()
                .into_iter()
                .flat_map(|draft| draft.variants),
        );
        self.named("text ", variants)
    }

    fn commit_ban(&self) -> Option<Draft> {
        let code = &self.token.text;
        let regex = match code.strip_suffix(':') {
            Some(prefix) => format!(r"(?mi)^{}(\(.*\))?!?:", regex_syntax::escape(prefix)),
            None => phrase_regex(code.trim_end_matches(['.', '…'])),
        };
        // A quoted word under a heading on commits is as often a vague message as a banned word.
        let whole = self.token.kind == Kind::Quoted
            && self.hint.is_none()
            && !code.contains(['-', ':'])
            && !code.starts_with(char::is_uppercase);
        let forbid = Some(if whole {
            format!(r"\A{regex}\s*$")
        } else {
            regex
        });
        Some(self.named(
            "",
            vec![Variant::anywhere(Rule::Commit(CommitRule {
                forbid,
                ..CommitRule::default()
            }))],
        ))
    }

    fn comment_ban(&self) -> Draft {
        let words = self
            .token
            .text
            .trim_start_matches(['#', '/', '*', ' '])
            .trim_end_matches(['/', '*', '.', '…', ' ']);
        let marked = format!(
            r"(?:#|//|/\*+|--)\s*{}",
            phrase_regex(words).trim_start_matches(r"\b")
        );
        let select = Matcher {
            regex: Some(marked),
            region: vec![Region::Comments],
            ..Matcher::default()
        };
        self.named("comment ", vec![Variant::ban(select, SOURCE)])
    }

    /// A long option is its own name; a short one means something else to every program.
    fn flag_ban(&self) -> Option<Draft> {
        let code = &self.token.text;
        let pattern = CommandPattern {
            run: "*".to_owned(),
            with: vec![code.split_whitespace().next()?.to_owned()],
            ..CommandPattern::default()
        };
        let rule = CommandRule {
            forbid: vec![pattern],
            ..CommandRule::default()
        };
        (code.starts_with("--") && !code.contains(' ')).then(|| Draft {
            broad: true,
            ..self.named(
                "command with ",
                vec![Variant::anywhere(Rule::Command(rule))],
            )
        })
    }

    fn command_ban(&self) -> Draft {
        let mut pattern = command(&self.token.text);
        // The replacement may wrap the banned command (`uv run pytest`), or only add to it.
        let replacement = self
            .alternative()
            .filter(|other| shape::is_command(other))
            .map(command)
            .filter(|other| *other != pattern);
        let extends = |other: &CommandPattern| {
            other.run.starts_with(&pattern.run) && other.with.starts_with(&pattern.with)
        };
        pattern.exact = replacement.as_ref().is_some_and(extends)
            || self
                .clause
                .tokens
                .iter()
                .any(|token| token.key == "bar" || token.key == "alon")
                && pattern.run.contains(' ');
        let covers = |other: &CommandPattern| {
            pattern.run.starts_with(&other.run)
                && other.with.iter().all(|word| pattern.with.contains(word))
        };
        let allow = replacement
            .filter(|other| !covers(other))
            .into_iter()
            .collect();
        let mut variants = Vec::new();
        if self.is_about_shell() {
            let mut words = pattern
                .run
                .split(' ')
                .map(str::to_owned)
                .chain(pattern.with.iter().cloned());
            let program = node(&[Role::Call], &Vec::from_iter(words.next()));
            let child = words
                .map(|word| {
                    node(
                        &[Role::Argument],
                        &word.split('|').map(str::to_owned).collect::<Vec<_>>(),
                    )
                })
                .collect();
            variants.push(Variant::ban(Matcher { child, ..program }, &["shell"]));
        }
        if variants.is_empty()
            || self.hint == Some(Hint::Command)
            || rulesets()
                .shapes
                .programs
                .has(pattern.run.split(' ').next().unwrap_or_default())
        {
            variants.push(Variant::anywhere(Rule::Command(CommandRule {
                forbid: vec![pattern],
                allow,
                branch: None,
            })));
        }
        Draft {
            broad: !self.token.text.contains(' ') && self.token.text.len() < 3,
            ..self.named("command ", variants)
        }
    }

    fn import_ban(&self) -> Draft {
        let code = self.token.text.as_str();
        let mut options = vec![import(code)];
        if shape::is_surely_path(code) {
            options.push(Matcher {
                leads_to: glob::from_path(code, &self.clause.setting.facts.folder),
                ..node(&[Role::Import], &[])
            });
        } else if !code.contains(['.', '/', ':', '-']) && !code.chars().all(|c| c.is_lowercase()) {
            options.push(node(&[Role::ImportItem], &[code.to_owned()]));
        }
        let mut select = any(options);
        select.not.extend(
            self.alternative()
                .filter(|other| {
                    shape::is_module(other) && other.starts_with(code) && *other != code
                })
                .map(import),
        );
        // "Import from `lib/button`, not `lib`" is no ban on all that is in `lib`.
        if !select.not.is_empty() {
            select = node(&[Role::Import], &[code.to_owned()]);
        }
        let mut draft = self.named("import of ", vec![Variant::ban(select, SOURCE)]);
        draft.id.push_str("-import");
        draft
    }

    fn file_ban(&self) -> Option<Draft> {
        let code = &self.token.text;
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
                .filter(|stem| !stem.is_empty());
            paths = vec![format!(
                "{}{code}",
                stem.or((self.hint == Some(Hint::File)).then_some("*"))?
            )];
        }
        let rule = Rule::Change(ChangeRule {
            forbid: vec![Access::Add],
            ..ChangeRule::default()
        });
        Some(Draft {
            broad: true,
            ..self.named(
                "new file at ",
                vec![Variant {
                    paths,
                    ..Variant::anywhere(rule)
                }],
            )
        })
    }

    fn name_ban(&self) -> Option<Draft> {
        let shapes = &rulesets().shapes;
        let code = self.token.text.as_str();
        let (bare, called) = shape::without_arguments(code);
        let name = name_pattern(code);
        let as_method = || vec![format!("*.{}", name.trim_start_matches("*."))];
        let is_plain_word = name.chars().all(|c| c.is_ascii_lowercase());
        let is_qualified = name.contains('.');
        let names = std::slice::from_ref(&name);
        let called = called || matches!(self.hint, Some(Hint::Call | Hint::Method));
        let (what, select) = match self.hint {
            _ if code.starts_with('\\') && bare[1..].starts_with(char::is_lowercase) && !called => {
                return Some(self.named("", vec![Variant::ban(tokens(code), &["latex"])]));
            }
            _ if self.is_about_shell() && !called && !is_plain_word => return self.pattern_ban(),
            _ if code.starts_with('@') || self.hint == Some(Hint::Decorator) => (
                "decorator ",
                any(vec![
                    node(&[Role::Decorator], names),
                    tokens(&format!("@{name}")),
                ]),
            ),
            _ if code.starts_with('#') => ("", tokens(bare)),
            _ if bare.ends_with('!')
                || self.hint == Some(Hint::Macro) && shapes.macros.has(&name) =>
            {
                (
                    "macro ",
                    node(&[Role::Macro], &[name.clone(), format!("*.{name}")]),
                )
            }
            Some(Hint::Element) => ("element ", node(&[Role::Element], names)),
            Some(Hint::Attribute) if !is_qualified => (
                "attribute ",
                any(vec![
                    node(&[Role::Attribute, Role::Decorator], names),
                    node(&[Role::Member], &as_method()),
                ]),
            ),
            Some(Hint::Type) => ("type ", node(&[Role::Type], names)),
            Some(Hint::Variable) if !is_qualified => {
                ("use of ", node(&[Role::Reference, Role::Variable], names))
            }
            _ if self.hint == Some(Hint::Keyword) || shapes.keywords.has(&name) && !called => {
                ("keyword ", tokens(bare))
            }
            _ if !is_qualified && shapes.too_common.has(&name) && !called => return None,
            _ if !is_qualified
                && (self.hint == Some(Hint::Method) || shapes.methods.has(&name)) =>
            {
                ("call to ", node(&[Role::Call], &as_method()))
            }
            _ if called && (is_plain_word || is_qualified) => {
                ("call to ", node(&[Role::Call], &with_short_form(&name)))
            }
            _ if called => (
                "call to ",
                node(
                    &[Role::Call, Role::New],
                    &[name.clone(), format!("*.{name}")],
                ),
            ),
            _ => ("use of ", self.any_use(&name, is_plain_word)),
        };
        let mut variants = vec![Variant::ban(select, SOURCE)];
        if what == "use of " && !is_qualified {
            let without_trees: Vec<_> = language::all()
                .iter()
                .filter(|language| language.is_source() && !tree::supports(language.name()))
                .map(|language| language.name())
                .collect();
            variants.push(Variant::ban(tokens(bare), &without_trees));
        }
        let broad = !is_qualified
            && !called
            && !code.contains(['_', '@', '!'])
            && !name.chars().skip(1).any(char::is_uppercase);
        let other_reading = if what == "call to " {
            vec![Variant::ban(node(&[Role::Call], &as_method()), SOURCE)]
        } else {
            Vec::new()
        };
        Some(Draft {
            broad,
            local: is_plain_word || broad || name.starts_with('*'),
            other_reading,
            ..self.named(what, variants)
        })
    }

    /// A name given with no clue to what it is.
    fn any_use(&self, name: &str, is_plain_word: bool) -> Matcher {
        const MENTIONS: &[Role] = &[
            Role::Call,
            Role::New,
            Role::Macro,
            Role::Type,
            Role::Decorator,
            Role::Element,
        ];
        let names = [name.to_owned()];
        let within = node(
            &[Role::Member, Role::Call, Role::Type],
            &[format!("{name}.*")],
        );
        // "`React.ReactNode`, not `ReactNode`" bans the short spelling alone.
        let is_spelling = self
            .alternative()
            .is_some_and(|other| shape::dotted(other).ends_with(&format!(".{name}")));
        let mut options = match name.contains('.') {
            _ if is_spelling => vec![node(MENTIONS, &names)],
            true if name.starts_with('*') => vec![node(&[Role::Member, Role::Call], &names)],
            true => vec![
                node(
                    &[MENTIONS, &[Role::Member]].concat(),
                    &with_short_form(name),
                ),
                import(name),
            ],
            false if is_plain_word => vec![node(MENTIONS, &names), import(name)],
            false if name.starts_with(char::is_uppercase) => vec![
                node(&[MENTIONS, &[Role::Reference]].concat(), &names),
                within,
            ],
            false => vec![
                node(
                    &[MENTIONS, &[Role::Reference, Role::Attribute]].concat(),
                    &names,
                ),
                node(&[Role::Call, Role::Member], &[format!("*.{name}")]),
                node(&[Role::Import], &names),
            ],
        };
        if is_spelling {
            options[0].not.push(Matcher {
                matches: Some(format!(r"^\w+(\.|::){name}")),
                ..Matcher::default()
            });
        }
        any(options)
    }

    /// Code with a structure of its own: an import, an element, a constructor, or just tokens.
    fn pattern_ban(&self) -> Option<Draft> {
        let code = self.token.text.trim_end_matches(';');
        let words: Vec<_> = code
            .split([' ', ',', '{', '}'])
            .filter(|word| !word.is_empty())
            .collect();
        let items = |words: &[&str]| {
            words
                .iter()
                .map(|word| (*word).to_owned())
                .collect::<Vec<_>>()
        };
        let tag = code
            .strip_prefix('<')
            .map(|rest| rest.trim_end_matches(['>', '/', ' ']))
            .filter(|tag| shape::is_name(tag));
        let constructed = code
            .strip_prefix("new ")
            .filter(|name| shape::is_name(name));
        let select = match words.as_slice() {
            ["import", module] if shape::is_module(module) => Matcher {
                not: vec![Matcher {
                    matches: Some("^from".to_owned()),
                    ..Matcher::default()
                }]
                .into_iter()
                .filter(|_| {
                    self.alternative()
                        .is_some_and(|other| other.starts_with("from "))
                })
                .collect(),
                ..import(module)
            },
            ["from", module, "import", names @ ..]
                if shape::is_module(module)
                    && names.iter().all(|name| shape::is_name(name))
                    && !names.is_empty() =>
            {
                import_item(module, &items(names))
            }
            ["from", module, "import", "..." | "…"] => Matcher {
                matches: Some("^from".to_owned()),
                ..node(&[Role::Import], &[(*module).to_owned()])
            },
            _ if tag.is_some() => {
                return Some(self.named(
                    "element ",
                    vec![
                        Variant::ban(node(&[Role::Element], &items(&[tag?])), SCRIPT_LANGUAGES),
                        Variant::ban(
                            text(&format!("<{}", tag?), &[Region::Code]),
                            &["vue", "svelte"],
                        ),
                    ],
                ));
            }
            _ if constructed.is_some() => node(&[Role::New], &[shape::dotted(constructed?)]),
            _ if !is_balanced(code)
                || code.chars().filter(|c| !c.is_whitespace()).count() < 2
                || code.chars().all(|c| c.is_ascii_digit() || c == '.') =>
            {
                return None;
            }
            _ => tokens(&open_ended(code)),
        };
        let is_operator = !code.contains(char::is_alphanumeric);
        let languages = if self.is_about_shell() {
            &["shell"]
        } else {
            SOURCE
        };
        Some(Draft {
            broad: is_operator,
            local: is_operator,
            ..self.named("", vec![Variant::ban(select, languages)])
        })
    }
}

/// `std::thread::sleep` is also written `thread::sleep`.
fn with_short_form(name: &str) -> Vec<String> {
    let short = name
        .strip_prefix("std.")
        .filter(|short| short.contains('.'));
    [Some(name), short]
        .into_iter()
        .flatten()
        .map(str::to_owned)
        .collect()
}

/// `a.b("x")` also bans `a.b("x", more)`.
fn open_ended(code: &str) -> String {
    match code
        .strip_suffix(')')
        .filter(|rest| rest.ends_with(['"', '\'']))
    {
        Some(rest) => format!("{rest} ...)"),
        None => code.to_owned(),
    }
}

fn is_comment(code: &str) -> bool {
    (code.starts_with("# ") || code.starts_with("//") || code.starts_with("/*"))
        && code.contains(char::is_alphabetic)
}

fn is_balanced(code: &str) -> bool {
    [('(', ')'), ('[', ']'), ('{', '}')]
        .iter()
        .all(|&(open, close)| code.matches(open).count() == code.matches(close).count())
}

//! Bans on a name: a call, a method, a macro, a type, a keyword, a decorator.

use holdto_engine::checkset::{Flag, Matcher, Role};
use holdto_engine::{language, tree};

use super::{Cited, SOURCE};
use crate::frames::Force;
use crate::resolve::draft::Certainty;
use crate::resolve::matchers::{any, import, name_pattern, node, tokens};
use crate::resolve::{Draft, Variant};
use crate::rulesets::{Hint, rulesets};
use crate::shape;

/// The ways in which code names something that is defined elsewhere.
const MENTIONS: &[Role] = &[
    Role::Call,
    Role::New,
    Role::Macro,
    Role::Type,
    Role::Decorator,
    Role::Element,
];

impl Cited<'_> {
    pub(super) fn name_ban(&self) -> Option<Draft> {
        let code = self.code();
        let (bare, has_arguments) = shape::without_arguments(code);
        let name = name_pattern(code);
        let called = has_arguments || matches!(self.hint, Some(Hint::Call | Hint::Method));
        let is_qualified = name.contains('.');
        let is_one_word = name
            .trim_start_matches(['*', '.', '$'])
            .chars()
            .skip(1)
            .all(|c| c.is_ascii_lowercase());
        // A replacement named after it, as `safe_open` is, replaces it everywhere.
        let is_wrapped = self.alternative().is_some_and(|other| {
            other != code
                && other
                    .to_lowercase()
                    .ends_with(&format!("_{}", name.to_lowercase()))
        });
        // "Never `raw_icon` directly" has a wrapper for all that it does.
        let is_raw = !is_one_word && self.clause.tokens.iter().any(|it| it.text == "directly");
        let certainty = match () {
            () if is_wrapped || is_raw => Certainty::Distinct,
            () if code.starts_with(['@', '\\', '#'])
                || bare.ends_with('!')
                || (is_qualified || has_arguments) && !is_one_word =>
            {
                Certainty::Distinct
            }
            () if is_one_word && !called && !is_qualified => Certainty::Common,
            () => Certainty::Plain,
        };
        if code.starts_with('\\') && bare[1..].starts_with(char::is_lowercase) && !called {
            return Some(self.named("", certainty, vec![Variant::ban(tokens(code), &["latex"])]));
        }
        if self.is_about_shell() && !called {
            let select =
                if name.starts_with(char::is_lowercase) && !rulesets().shapes.keywords.has(&name) {
                    node(&[Role::Call], &[name])
                } else {
                    tokens(bare)
                };
            return Some(self.named("", certainty, vec![Variant::ban(select, &["shell"])]));
        }
        let (what, mut select) = self.select(&name, called)?;
        // "The stdlib `errors.New`" is no ban on another package's.
        if let Some((module, _)) = name.split_once('.').filter(|_| self.is_called_standard()) {
            let import = Matcher {
                is: vec![Flag::Stdlib],
                ..node(&[Role::Import], &[module.to_owned()])
            };
            select.inside.push(Matcher {
                has: vec![import],
                ..node(&[Role::File], &[])
            });
        }
        let mut variants = vec![Variant::ban(select, SOURCE)];
        if what == "use of " && !is_qualified {
            let without_trees: Vec<_> = language::all()
                .iter()
                .filter(|language| language.is_source() && !tree::supports(language.name()))
                .map(|language| language.name())
                .collect();
            variants.push(Variant::ban(tokens(bare), &without_trees));
        }
        let is_about_ruby = self
            .clause
            .setting
            .facts
            .languages()
            .iter()
            .any(|it| it == "ruby");
        if is_about_ruby && !is_one_word && ["use of ", "call to "].contains(&what) && !is_qualified
        {
            variants.push(in_ruby_templates(&name));
        }
        let other_reading = if what == "call to " {
            vec![Variant::ban(
                node(&[Role::Call], &on_any_receiver(&name)),
                SOURCE,
            )]
        } else {
            Vec::new()
        };
        Some(Draft {
            local: is_one_word,
            other_reading,
            ..self.named(what, certainty, variants)
        })
    }

    /// "`React.ReactNode`, not `ReactNode`" bans the short spelling alone.
    fn is_short_spelling(&self, name: &str) -> bool {
        let wanted = self
            .clause
            .setting
            .frames
            .iter()
            .filter(|frame| frame.force != Force::Forbid);
        let mut cited = wanted
            .flat_map(|frame| &frame.tokens)
            .filter(|token| token.is_code());
        cited.any(|other| shape::dotted(&other.text).ends_with(&format!(".{name}")))
    }

    fn is_called_standard(&self) -> bool {
        self.clause
            .tokens
            .windows(2)
            .any(|pair| pair[0].key == "stdlib" && pair[1] == *self.token)
    }

    /// What the name is, in words, and its matcher.
    fn select(&self, name: &str, called: bool) -> Option<(&'static str, Matcher)> {
        let shapes = &rulesets().shapes;
        let is_qualified = name.contains('.');
        if is_qualified && shapes.too_common.has(name)
            || shapes.placeholders.has(name.trim_start_matches('$'))
        {
            return None;
        }
        if let Some(known) = self.by_sigil(name).or_else(|| self.by_hint(name, called)) {
            return Some(known);
        }
        let is_naming = self
            .clause
            .setting
            .context
            .topic
            .iter()
            .any(|word| word.key == "nam");
        match self.hint {
            // Under "Naming", `get_*` is what the project's own functions may not be called.
            _ if is_naming && name.ends_with('*') && !is_qualified => Some((
                "function named ",
                node(&[Role::Function], &[name.to_owned()]),
            )),
            _ if shapes.too_common.has(name) && !called => None,
            Some(Hint::Variable) if !is_qualified => Some((
                "use of ",
                unless_declared(
                    node(&[Role::Reference], &[name.to_owned()]),
                    name,
                    &[Role::Variable, Role::Parameter, Role::ImportItem],
                ),
            )),
            _ => Some(self.as_call(name, called).map_or_else(
                || ("use of ", self.any_use(name)),
                |call| ("call to ", call),
            )),
        }
    }

    /// `@a`, `\A`, `#a` and `a!` say what they are.
    fn by_sigil(&self, name: &str) -> Option<(&'static str, Matcher)> {
        let code = self.code();
        let bare = shape::without_arguments(code).0;
        let names = [name.to_owned()];
        let is_about_ruby = || {
            self.clause
                .setting
                .facts
                .languages()
                .contains(&"ruby".to_owned())
        };
        Some(match code.chars().next()? {
            first if first == '@' || self.hint == Some(Hint::Decorator) => (
                "decorator ",
                any(vec![
                    node(&[Role::Decorator], &names),
                    tokens(&format!("@{name}")),
                ]),
            ),
            // In PHP, `\Name` is the global class, and `Name` may be the project's.
            '\\' if !name.contains('.') => (
                "",
                Matcher {
                    matches: Some(format!(r"^new\s+\\{}", regex_syntax::escape(name))),
                    ..node(&[Role::New], &[])
                },
            ),
            '#' if is_about_ruby() => ("call to ", node(&[Role::Call], &names)),
            '#' => ("", tokens(bare)),
            _ if bare.ends_with('!')
                || self.hint == Some(Hint::Macro) && rulesets().shapes.macros.has(name) =>
            {
                ("macro ", node(&[Role::Macro], &and_qualified(name)))
            }
            _ => return None,
        })
    }

    /// The sentence or the rulesets say that it is something other than a call.
    fn by_hint(&self, name: &str, called: bool) -> Option<(&'static str, Matcher)> {
        let shapes = &rulesets().shapes;
        let names = [name.to_owned()];
        Some(match self.hint {
            None if shapes.attributes.has(name) && !called => {
                ("attribute ", node(&[Role::Attribute], &names))
            }
            Some(Hint::Element) => ("element ", node(&[Role::Element], &names)),
            Some(Hint::Attribute) if !name.contains('.') => {
                let members = if is_plain_word(name) {
                    names.to_vec()
                } else {
                    and_qualified(name)
                };
                (
                    "attribute ",
                    any(vec![
                        node(&[Role::Attribute, Role::Decorator], &names),
                        node(&[Role::Member], &members),
                    ]),
                )
            }
            Some(Hint::Type)
                if name.starts_with(char::is_uppercase) && !self.is_short_spelling(name) =>
            {
                ("type ", node(&[Role::Type], &and_qualified(name)))
            }
            Some(Hint::Type) if !name.starts_with('*') => ("type ", node(&[Role::Type], &names)),
            hint if hint == Some(Hint::Keyword) || shapes.keywords.has(name) && !called => {
                ("keyword ", tokens(shape::without_arguments(self.code()).0))
            }
            _ => return None,
        })
    }

    /// A bare `f()` is a free function, unless its name is too particular to be anything else's.
    fn as_call(&self, name: &str, called: bool) -> Option<Matcher> {
        let shapes = &rulesets().shapes;
        let code = self.code();
        let call = |names: &[String]| node(&[Role::Call], names);
        let is_qualified = name.contains('.');
        Some(match self.hint {
            hint if !is_qualified && (hint == Some(Hint::Method) || shapes.methods.has(name)) => {
                call(&on_any_receiver(name))
            }
            _ if shapes.globals.has(name) || called && self.is_short_spelling(name) => {
                call(&[name.to_owned()])
            }
            _ if !called => return None,
            _ if code.starts_with('.') => Matcher {
                is: vec![Flag::Method],
                ..call(&[name.to_owned()])
            },
            _ if is_plain_word(name) && code == name => {
                call(&[name.to_owned(), format!("{name}.*")])
            }
            _ if is_plain_word(name) || is_qualified => call(&spellings(name)),
            _ => node(&[Role::Call, Role::New], &and_qualified(name)),
        })
    }

    /// A name given with no clue to what it is.
    fn any_use(&self, name: &str) -> Matcher {
        let names = [name.to_owned()];
        let with = |roles: &[Role]| [MENTIONS, roles].concat();
        if self.is_short_spelling(name) {
            let qualified = Matcher {
                matches: Some(format!(r"^\w+(\.|::){}", regex_syntax::escape(name))),
                ..Matcher::default()
            };
            return Matcher {
                not: vec![qualified],
                ..node(MENTIONS, &names)
            };
        }
        any(match name.contains('.') {
            true if name.starts_with('*') => vec![node(&[Role::Member, Role::Call], &names)],
            true => vec![node(&with(&[Role::Member]), &spellings(name)), import(name)],
            false if is_plain_word(name) => vec![
                node(MENTIONS, &names),
                unless_declared(
                    node(&[Role::Call], &[format!("{name}.*")]),
                    name,
                    &[Role::Variable, Role::Parameter],
                ),
                import(name),
            ],
            // A long name is its own, wherever it hangs: `Encoder.UnsafeEscaping`.
            false
                if name.starts_with(char::is_uppercase)
                    && name.matches(char::is_uppercase).count() > 2
                    && name.contains(char::is_lowercase) =>
            {
                vec![node(
                    &with(&[Role::Reference, Role::Member]),
                    &[name.to_owned(), format!("{name}.*"), format!("*.{name}")],
                )]
            }
            false if name.starts_with(char::is_uppercase) => vec![
                node(&with(&[Role::Reference]), &names),
                node(
                    &[Role::Member, Role::Call, Role::Type],
                    &[format!("{name}.*")],
                ),
            ],
            false => vec![
                node(&with(&[Role::Reference, Role::Attribute]), &names),
                node(&[Role::Call, Role::Member], &on_any_receiver(name)),
                import(name),
            ],
        })
    }
}

/// The name between `<%` and `%>`.
fn in_ruby_templates(name: &str) -> Variant {
    let select = Matcher {
        regex: Some(format!(
            r#"<%[-=]?\s*([^%#"'\n]*[\s(\[,!])?(?<found>{})\b[^:]"#,
            regex_syntax::escape(name)
        )),
        ..Matcher::default()
    };
    Variant {
        paths: vec!["*.erb".to_owned()],
        ..Variant::ban(select, &[] as &[&str])
    }
}

/// An everyday word may also name a variable, which is then another thing.
fn unless_declared(mut select: Matcher, name: &str, roles: &[Role]) -> Matcher {
    let declares = Matcher {
        has: vec![node(roles, &[name.to_owned()])],
        ..node(&[Role::File], &[])
    };
    select.not.extend(is_plain_word(name).then(|| Matcher {
        inside: vec![declares],
        ..Matcher::default()
    }));
    select
}

fn on_any_receiver(name: &str) -> Vec<String> {
    vec![format!("*.{}", name.trim_start_matches("*."))]
}

/// `std::thread::sleep` is also written `thread::sleep`, and `Array.forEach` means any array's.
fn spellings(name: &str) -> Vec<String> {
    let short = name
        .strip_prefix("std.")
        .filter(|short| short.contains('.'))
        .map(str::to_owned);
    let method = name.rsplit_once('.').filter(|(owner, method)| {
        owner.starts_with(char::is_uppercase)
            && (owner.ends_with(".prototype") || rulesets().shapes.methods.has(method))
    });
    [
        Some(name.to_owned()),
        short,
        method.map(|(_, method)| format!("*.{method}")),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn is_plain_word(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_lowercase())
}

fn and_qualified(name: &str) -> Vec<String> {
    vec![name.to_owned(), format!("*.{name}")]
}

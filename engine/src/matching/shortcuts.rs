//! Plain bans that tokens answer as exactly as a tree does, at a fraction of the cost.

use super::calls::path_item;
use super::names::{is_word_character, last_word};
use super::select::sorted;
use super::signs::Sign;
use super::{Answer, Item, Search};
use crate::checkset::{Matcher, Role};
use crate::lexer::Token;

/// Where a lower-case name before `(` is a call, but for the few cases that are looked for below.
const PLAIN_CALLS: &[&str] = &["python", "rust"];

/// The brackets within an attribute or a macro's definition nest no deeper.
const DEEPEST: usize = 24;

/// No line is indented by more bytes.
const DEEPEST_INDENT: usize = 256;

impl<'f> Search<'f> {
    /// The matches of [`Self::select`], for a caller that needs only their places.
    pub fn locate(&self, matcher: &Matcher) -> Answer<Vec<Item<'f>>> {
        if self.has_tree && !self.context.exhaustive && !matcher.role.is_empty() {
            let lists = matcher.role.iter().map(|&role| {
                self.by_sign(role, matcher)
                    .or_else(|| self.by_name(role, matcher))
            });
            if let Some(lists) = lists.collect::<Option<Vec<_>>>() {
                return Ok(sorted(lists.into_iter().flatten().collect()));
            }
        }
        let only_alternatives = || Matcher {
            any: matcher.any.clone(),
            ..Matcher::default()
        };
        if matcher.yields_by_any() && *matcher == only_alternatives() {
            self.select_by(matcher, Self::locate)
        } else {
            self.select(matcher)
        }
    }

    fn by_sign(&self, role: Role, matcher: &Matcher) -> Option<Vec<Item<'f>>> {
        let sign = Sign::of(self.file.language_name(), role, matcher)?;
        let pattern = sign.exactly.filter(|_| sign.is_all_of(matcher))?;
        let mut items = if self.shows_signs_of(role, matcher) {
            self.code(&[pattern])
        } else {
            Vec::new()
        };
        for item in &mut items {
            item.role = Some(role);
        }
        Some(items)
    }

    fn by_name(&self, role: Role, matcher: &Matcher) -> Option<Vec<Item<'f>>> {
        let only_named = Matcher {
            role: matcher.role.clone(),
            name: matcher.name.clone(),
            ..Matcher::default()
        };
        let is_plain = matches!(role, Role::Call | Role::Macro)
            && PLAIN_CALLS.contains(&self.file.language_name());
        if !is_plain || matcher.name.is_empty() || *matcher != only_named {
            return None;
        }
        let mut items = Vec::new();
        for name in &matcher.name {
            let word = last_word(name).filter(|word| word.starts_with(char::is_lowercase))?;
            match name.strip_suffix(word)? {
                "" | "*." => items.extend(self.uses_of(word, role)?),
                // An import may have brought in any part of a longer path.
                _ if self.shows_signs_of(
                    role,
                    &Matcher {
                        name: vec![name.clone()],
                        ..Matcher::default()
                    },
                ) =>
                {
                    return None;
                }
                _ => {}
            }
        }
        items.retain(|item| self.is_named(item, &matcher.name));
        Some(items)
    }

    /// The items whose names end with a word, or `None` if it takes a tree to be sure.
    fn uses_of(&self, word: &str, role: Role) -> Option<Vec<Item<'f>>> {
        let file = self.file;
        let mut items = Vec::new();
        for place in file.words(word) {
            // What may follow a name that is called or renamed: `(`, `::<`, `!`, `)` or `as`.
            if !file.may_continue_with(place.end, |byte| b"(:!)a".contains(&byte)) {
                continue;
            }
            let lexed = file.lexed();
            let Some(token) = lexed
                .token_at(place.start)
                .filter(|token| token.span == place)
            else {
                continue;
            };
            let next = lexed.next(token);
            let is_wrapped = next.is_some_and(|next| {
                next.is(")") && lexed.next(next).is_some_and(|after| after.is("("))
            });
            if is_wrapped || next.is_some_and(|next| next.is("as")) {
                return None;
            }
            let Some(item) = path_item(lexed, role, token) else {
                continue;
            };
            if self.may_be_no_call(&item, token) {
                return None;
            }
            items.push(item);
        }
        Some(items)
    }

    /// Whether what is written like a call may be a decorator, a pattern, a macro's template or two
    /// statements, or may start before its name.
    fn may_be_no_call(&self, item: &Item, name: Token) -> bool {
        let lexed = self.file.lexed();
        if self.file.language_name() == "python" {
            let line = self.file.lines().span_at(item.span.start).of(lexed.text);
            let line = line[..line.floor_char_boundary(DEEPEST_INDENT)].trim_start();
            let is_split = lexed
                .next(name)
                .is_some_and(|open| !lexed.on_one_line(name, open));
            return is_split || line.starts_with('@') || line.starts_with("case ");
        }
        let brackets = lexed.brackets();
        let enclosing = std::iter::successors(brackets.around(item.span.start), |&open| {
            brackets.around(open)
        });
        let is_unusual = |open: usize| {
            let (before, bracket) = lexed.text.split_at(open);
            let less_name = before.trim_end().trim_end_matches(is_word_character);
            bracket.starts_with('[') && (before.ends_with('#') || before.ends_with("#!"))
                || less_name.trim_end().ends_with("macro_rules!")
        };
        let has_attribute = || {
            lexed
                .token_before(item.span.start)
                .is_some_and(|it| it.is("]"))
        };
        has_attribute() || enclosing.take(DEEPEST).any(is_unusual)
    }
}

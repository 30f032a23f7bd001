//! Reads where a rule applies.

use std::ops::Range;

use holdto_engine::checkset::Role;

use super::clause::tags_by_token;
use crate::context::Facts;
use crate::rulesets::{Place, Tag, rulesets};
use crate::shape;
use crate::tokens::{Kind, Token};

/// The place whose name starts at `at`, and where the name ends.
pub fn place_at(tokens: &[Token], at: usize, facts: &Facts) -> Option<(Place, usize)> {
    let token = tokens.get(at)?;
    let places = &rulesets().places;
    let named_folder = token.is_literal()
        && shape::is_module(&token.text)
        && tokens.get(at + 1).is_some_and(|next| {
            ["folder", "directory", "dir", "packag", "crat", "modul", "layer"].contains(&next.key.as_str())
        })
        // In "`esnext` module resolution", the noun is part of another.
        && tokens.get(at + 2).is_none_or(|after| {
            after.kind != Kind::Word || rulesets().lexicon.tag_at(tokens, at + 2).is_some() || tokens[at + 1].key != "modul"
        });
    if named_folder && !shape::is_path(&token.text) {
        let paths = vec![
            format!("**/{}/**", token.text.replace('.', "/")),
            format!("{}.*", token.text),
        ];
        return Some((
            Place {
                paths,
                ..Place::at_path(&token.text, "")
            },
            at + 2,
        ));
    }
    if token.is_code()
        && (shape::is_path(&token.text) || rulesets().shapes.common_folders.has(&token.text))
    {
        return Some((
            Place::at_path(&token.text, &facts.folder),
            at + 1 + usize::from(named_folder),
        ));
    }
    let (&index, end) = places
        .phrases
        .longest_at(tokens, at)
        .filter(|_| !token.text.ends_with("()"))?;
    Some((places.all[index].clone(), end))
}

/// "In `main()`": within that function, or within a call to it.
fn function_body(token: &Token) -> Option<Place> {
    let names = [super::matchers::name_pattern(&token.text)];
    let inside = vec![super::matchers::node(&[Role::Function, Role::Call], &names)];
    (token.is_code() && token.text.ends_with("()") && shape::is_name(&token.text)).then(|| Place {
        title: format!("`{}`", token.text),
        inside,
        ..Place::default()
    })
}

/// What a phrase such as "in tests, `scripts/` or hot paths" comes to.
#[derive(Debug, Default)]
pub struct Located {
    /// The alternatives that were understood in full.
    pub places: Vec<Place>,
    /// Those that were not.
    pub unknown: Vec<Range<usize>>,
    /// An unknown word stands beside a place, and so may qualify the other alternatives too.
    pub qualified: bool,
}

/// Reads `tokens` as alternatives of places. `known` says which other words do no harm.
pub fn places_in(tokens: &[Token], facts: &Facts, known: &dyn Fn(&Token) -> bool) -> Located {
    let tags = tags_by_token(tokens);
    let benefits = rulesets().lexicon.benefits.scan(tokens);
    // In "single quotes for strings" and "components with hooks", the noun says what, not where.
    let says_how = tokens
        .first()
        .is_some_and(|first| ["with", "us", "via"].contains(&first.key.as_str()));
    let is_topic = |place: &Place, span: Range<usize>| {
        let is_construct = !place.inside.is_empty() && (!place.prose || tokens[0].key != "in");
        let is_known = tokens[span.clone()]
            .iter()
            .any(|token| !token.is_code() && known(token));
        let is_compound = span.start > 1
            && tags[span.start - 1].is_none()
            && tokens[span.start - 1].kind == Kind::Word
            && place.only.is_some();
        (is_construct || is_compound) && is_known
            || says_how && place.holds.is_empty() && place.languages.is_empty()
    };
    let is_locative = tokens.first().is_some_and(|first| {
        first.is_code() || ["in", "insid", "within"].contains(&first.key.as_str())
    });
    let mut located = Located::default();
    let (mut start, mut at) = (0, 0);
    let (mut place, mut unknown): (Option<Place>, bool) = (None, false);
    let mut is_named = false;
    while at <= tokens.len() {
        let token = tokens.get(at);
        if token.is_none_or(|token| {
            token.is(",") || token.is("/") || token.is("&") || tags[at] == Some(Tag::Conjunction)
        }) {
            located.qualified |= unknown && place.is_some() && start == 0;
            match (place.take(), std::mem::take(&mut unknown)) {
                (_, true) => located.unknown.push(start..at),
                (found, false) => located.places.extend(found),
            }
            start = at + 1;
        } else if let Some((next, end)) =
            place_at(tokens, at, facts).filter(|(place, end)| !is_topic(place, at..*end))
        {
            // In "client code under `web/`", the path says what the words mean.
            let is_spelled_out = |named: &Place| {
                token.is_some_and(Token::is_code) && is_named && !named.paths.is_empty()
            };
            let outer = place.filter(|named| !is_spelled_out(named));
            place = Some(outer.map_or(next.clone(), |outer| next.and(&outer)));
            is_named = !token.is_some_and(Token::is_code);
            at = end - 1;
        } else if let Some(body) = token
            .filter(|token| is_locative && !known(token))
            .and_then(function_body)
        {
            place = Some(body);
        } else if let Some(token) = token {
            let harmless = tags[at].is_some_and(|tag| {
                (tag.is_empty() && tag != Tag::Pointer && token.key != "them")
                    || matches!(
                        tag,
                        Tag::Preposition | Tag::Condition | Tag::Only | Tag::Hedge
                    )
            });
            unknown |= !(harmless
                || token.kind == Kind::Punctuation
                || known(token)
                || benefits.iter().any(|(_, span)| span.contains(&at)));
        }
        at += 1;
    }
    // In "for spec or status writes", the last noun may belong to both.
    let is_shared_head = |span: &Range<usize>| span.len() > 1 && span.end == tokens.len();
    let is_attribute = |pair: &[Token]| {
        pair[1].key == "or"
            && pair[0].kind == Kind::Word
            && ["spec", "test"].contains(&&*pair[0].text)
    };
    located.qualified |=
        located.unknown.iter().any(is_shared_head) && tokens.windows(2).any(is_attribute);
    located.places = united(located.places);
    located
}

/// Alternatives that differ in one respect become one, and so one check.
fn united(places: Vec<Place>) -> Vec<Place> {
    let mut all: Vec<Place> = Vec::new();
    for place in places {
        let plain = |place: &Place| {
            place.only.is_none()
                && place.inside.is_empty()
                && place.holds.is_empty()
                && !place.commit
                && !place.prose
        };
        let same_sort = |other: &&mut Place| {
            plain(other)
                && plain(&place)
                && (other.languages.is_empty() && place.languages.is_empty()
                    || other.paths.is_empty() && place.paths.is_empty())
        };
        match all.iter_mut().find(same_sort) {
            Some(other) => {
                other.title = format!("{} or {}", other.title, place.title);
                other.paths.extend(place.paths);
                other.languages.extend(place.languages);
            }
            None => all.push(place),
        }
    }
    all
}

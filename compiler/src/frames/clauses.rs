//! Cuts a sentence into clauses, and drops its reasons.

use crate::rulesets::{Tag, rulesets};
use crate::tokens::{Kind, Token};

/// How a clause is joined to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    Stop,
    Colon,
    Dash,
    /// "instead of", "not", ", never": the clause is what the one before is preferred to.
    Contrast {
        aside: bool,
    },
    /// "in favour of": the clause is preferred to the one before.
    Replacement,
    /// ", C not D" after "A not B".
    Parallel,
    /// A remark in parentheses.
    Aside,
}

#[derive(Debug)]
pub struct Clause {
    pub joint: Joint,
    pub tokens: Vec<Token>,
    /// Parentheses that are part of the clause: examples, exceptions, conditions.
    pub asides: Vec<Vec<Token>>,
    /// "In tests," before the clause. It holds for the rest of the sentence.
    pub front: Option<Vec<Token>>,
}

pub fn split(tokens: &[Token]) -> Vec<Clause> {
    let (mut main, asides) = without_parentheses(tokens);
    // "A → B → C" lists steps, where one arrow leads to a remedy.
    if main.iter().filter(|token| token.is("→")).count() > 1
        && !main.iter().any(|token| token.is(",") || token.is(";"))
    {
        for arrow in main.iter_mut().filter(|token| token.is("→")) {
            *arrow = Token::new(Kind::Punctuation, ",", arrow.span.clone());
        }
    }
    let mut clauses = Vec::new();
    let mut joint = Joint::Stop;
    for part in main.split_inclusive(|token| hard_joint(token).is_some()) {
        let next = part.last().and_then(hard_joint);
        let first = clauses.len();
        let words = &part[..part.len() - usize::from(next.is_some())];
        soft_split(words, joint, &mut clauses);
        let end = part.last().map_or(0, |last| {
            if next.is_some() {
                last.span.start
            } else {
                usize::MAX
            }
        });
        let start = part.first().map_or(0, |first| first.span.start);
        let own = asides
            .iter()
            .filter(|(anchor, _)| (start..end).contains(anchor));
        attach(own, &mut clauses, first);
        joint = next.unwrap_or(Joint::Stop);
    }
    clauses
}

fn hard_joint(token: &Token) -> Option<Joint> {
    match (token.kind, token.text.as_str()) {
        (Kind::Punctuation, ";") => Some(Joint::Stop),
        (Kind::Punctuation, ":") => Some(Joint::Colon),
        (Kind::Punctuation, "—" | "→") => Some(Joint::Dash),
        _ => None,
    }
}

type Aside = (usize, Vec<Token>);

/// The tokens outside parentheses, and each parenthesis with the offset of the token before it.
fn without_parentheses(tokens: &[Token]) -> (Vec<Token>, Vec<Aside>) {
    let (mut main, mut asides): (Vec<Token>, Vec<Aside>) = (Vec::new(), Vec::new());
    let mut depth = 0_usize;
    for token in tokens {
        if token.is("(") {
            if depth == 0 {
                asides.push((main.last().map_or(0, |last| last.span.start), Vec::new()));
            }
            depth += 1;
        } else if token.is(")") {
            depth = depth.saturating_sub(1);
        } else {
            asides
                .last_mut()
                .filter(|_| depth > 0)
                .map_or(&mut main, |(_, aside)| aside)
                .push(token.clone());
        }
    }
    (main, asides)
}

/// Gives each parenthesis to the clause that it stands in, or makes it a clause after that one.
fn attach<'a>(
    asides: impl DoubleEndedIterator<Item = &'a Aside>,
    clauses: &mut Vec<Clause>,
    first: usize,
) {
    let lexicon = &rulesets().lexicon;
    for (anchor, aside) in asides.rev() {
        let holds = |clause: &Clause| {
            clause
                .tokens
                .iter()
                .any(|token| token.span.start == *anchor)
        };
        let Some(host) = clauses[first..]
            .iter()
            .position(holds)
            .map(|index| first + index)
        else {
            continue;
        };
        // "(under 50 lines)" is a limit, and no place.
        let is_limit = aside.get(1).is_some_and(|next| next.kind == Kind::Number);
        let opens = (lexicon.tag_at(aside, 0).map(|(tag, _)| tag))
            .filter(|tag| *tag != Tag::Preposition || !is_limit);
        let only_code = super::force::is_code_list(aside);
        let restricts = aside.last().is_some_and(|last| last.key == "only")
            && lexicon
                .tags(aside)
                .iter()
                .all(|(tag, _)| tag.force().is_none());
        if only_code
            || restricts
            || matches!(
                opens,
                Some(
                    Tag::Except
                        | Tag::Example
                        | Tag::Condition
                        | Tag::Hedge
                        | Tag::Preposition
                        | Tag::Soften
                        | Tag::Only
                )
            )
        {
            clauses[host].asides.insert(0, aside.clone());
            continue;
        }
        let mut inner = Vec::new();
        for part in aside.split(|token| token.is(";") || token.is("—")) {
            soft_split(part, Joint::Aside, &mut inner);
        }
        for (index, clause) in inner.iter_mut().enumerate() {
            let rejects = matches!(clause.joint, Joint::Contrast { .. })
                || (index == 0 && opens == Some(Tag::Never) && is_elliptical(aside, 0));
            clause.joint = if rejects {
                Joint::Contrast { aside: true }
            } else {
                Joint::Aside
            };
        }
        clauses.splice(host + 1..host + 1, inner);
    }
}

/// "never `b`" leans on the clause before it; "never call `b`" and "no `b`" stand alone.
fn is_elliptical(tokens: &[Token], at: usize) -> bool {
    tokens[at].key == "never"
        && tokens
            .get(at + 1)
            .is_some_and(|next| !rulesets().lexicon.is_imperative(next))
}

fn soft_split(tokens: &[Token], mut joint: Joint, clauses: &mut Vec<Clause>) {
    let lexicon = &rulesets().lexicon;
    let (mut front, fronted_contrast, tokens) = without_front(tokens);
    let mut start = 0;
    let mut in_reason = false;
    let mut push = |tokens: &[Token], joint: Joint| {
        let end = tokens
            .iter()
            .rposition(|token| !is_connective(token))
            .map_or(0, |last| last + 1);
        if end > 0 {
            clauses.push(Clause {
                joint,
                tokens: tokens[..end].to_vec(),
                asides: Vec::new(),
                front: front.take(),
            });
        }
    };
    let tags = lexicon.tags(tokens);
    let mut at = 0;
    while at < tokens.len() {
        let (tag, end) = tags
            .iter()
            .find(|(_, span)| span.start == at)
            .map_or((None, at + 1), |(tag, span)| (Some(*tag), span.end));
        let cut = parallel(tokens, start, at, joint)
            .or_else(|| own_predicate(tokens, start, at))
            .or_else(|| boundary(tokens, start, at..end, tag))
            .filter(|&(next, _)| !in_reason || next == Joint::Stop && tokens[at - 1].key == "so");
        if tag == Some(Tag::Reason)
            && cut.is_none()
            && !in_reason
            && !tokens
                .get(end)
                .is_some_and(|next| tokens[at].key == "so" && opens_order(tokens, end, next))
        {
            push(&tokens[start..at], joint);
            in_reason = true;
        } else if let Some((next, resume)) = cut {
            if !in_reason {
                push(&tokens[start..at], joint);
            }
            (joint, start, in_reason) = (next, resume, false);
        }
        at = end.max(start);
    }
    if !in_reason {
        push(&tokens[start..], joint);
    }
    if let Some(rejected) = fronted_contrast {
        push(rejected, Joint::Contrast { aside: false });
    }
}

fn is_connective(token: &Token) -> bool {
    token.is(",")
        || (token.kind == Kind::Word
            && ["and", "but", "so", "then"].contains(&token.text.to_lowercase().as_str()))
}

fn opens_order(tokens: &[Token], at: usize, token: &Token) -> bool {
    let lexicon = &rulesets().lexicon;
    let forceful = lexicon.tag_at(tokens, at).is_some_and(|(tag, _)| {
        matches!(
            tag,
            Tag::Never | Tag::Avoid | Tag::Must | Tag::Prefer | Tag::Should
        )
    });
    forceful
        || (token.text.eq_ignore_ascii_case("use")
            && tokens.get(at + 1).is_none_or(|next| next.key != "of"))
}

/// Cuts "A over B, C over D" into its pairs.
fn parallel(tokens: &[Token], start: usize, at: usize, joint: Joint) -> Option<(Joint, usize)> {
    let lexicon = &rulesets().lexicon;
    let contrast_end = |at: usize| match lexicon.tag_at(tokens, at) {
        Some((Tag::Contrast | Tag::Not, end)) => Some(end),
        _ => tokens
            .get(at)
            .filter(|token| !token.is_literal() && token.key == "over")
            .map(|_| at + 1),
    };
    let next = at
        + tokens[at..]
            .iter()
            .take_while(|token| is_connective(token))
            .count();
    match joint {
        Joint::Contrast { .. } if next > at && at > start && tokens.get(next)?.is_code() => {
            contrast_end(next + 1).map(|_| (Joint::Parallel, next))
        }
        Joint::Parallel if at > start => {
            contrast_end(at).map(|end| (Joint::Contrast { aside: false }, end))
        }
        _ => None,
    }
}

/// In "80 columns, braces required, tabs", the middle item has a force of its own.
fn own_predicate(tokens: &[Token], start: usize, at: usize) -> Option<(Joint, usize)> {
    let lexicon = &rulesets().lexicon;
    let has_one = |item: &[Token]| {
        lexicon.tags(item).iter().any(|(tag, span)| {
            matches!(tag, Tag::Required | Tag::Preferred) && span.len() == 1 && span.start > 0
        })
    };
    let after = tokens[at]
        .is(",")
        .then(|| tokens[at + 1..].split(|token| token.is(",")).next())??;
    let is_list_of_objects = after
        .iter()
        .any(|token| token.key == "and" || token.key == "or");
    (at > start && !is_list_of_objects && (has_one(after) || has_one(&tokens[start..at])))
        .then_some((Joint::Stop, at + 1))
}

/// Whether a new clause starts at the phrase `span`: its joint, and its first token.
fn boundary(
    tokens: &[Token],
    start: usize,
    span: std::ops::Range<usize>,
    tag: Option<Tag>,
) -> Option<(Joint, usize)> {
    const CONTRAST: Joint = Joint::Contrast { aside: false };
    let lexicon = &rulesets().lexicon;
    let (token, before) = (&tokens[span.start], &tokens[start..span.start]);
    let said = |wanted: &[Tag]| {
        lexicon
            .tags(before)
            .iter()
            .any(|(tag, _)| wanted.contains(tag))
    };
    let joined = before.last().is_some_and(is_connective);
    let chooses =
        || said(&[Tag::Prefer, Tag::Preferred]) || before.iter().any(|token| token.key == "us");
    let counts = tokens
        .get(span.end)
        .is_some_and(|next| next.kind == Kind::Number);
    let replaces = before
        .first()
        .is_some_and(|first| first.text.eq_ignore_ascii_case("replace"));
    match tag {
        Some(Tag::Contrast) => Some((CONTRAST, span.end)),
        Some(Tag::Not)
            if !before.last().is_some_and(|last| {
                lexicon
                    .tag_at(std::slice::from_ref(last), 0)
                    .is_some_and(|(tag, _)| matches!(tag, Tag::Passive | Tag::Condition))
            }) =>
        {
            Some((CONTRAST, span.end))
        }
        Some(Tag::ReplacedBy) => Some((Joint::Replacement, span.end)),
        _ if before
            .last()
            .is_some_and(|last| last.is(",") || last.text == "but")
            && names_replacement(&tokens[span.start..])
            && said(&[Tag::Never, Tag::Avoid, Tag::Forbidden]) =>
        {
            Some((Joint::Stop, span.start))
        }
        _ if token.is_literal() || before.is_empty() => None,
        _ if token.key == "over" && !counts && (chooses() || is_motto(tokens, span.start)) => {
            Some((CONTRAST, span.end))
        }
        _ if token.key == "to"
            && said(&[Tag::Prefer])
            && before.len() > 1
            && tokens.get(span.end).is_some_and(|next| {
                next.is_code() && before.last().is_some_and(Token::is_code)
                    || next.text.ends_with('s') && !lexicon.is_imperative(next) && before.len() <= 3
            }) =>
        {
            Some((CONTRAST, span.end))
        }
        _ if token.key == "without"
            && chooses()
            && rulesets()
                .libraries
                .phrases
                .longest_at(tokens, span.end)
                .is_some() =>
        {
            Some((CONTRAST, span.end))
        }
        _ if token.key == "with" && replaces => Some((Joint::Replacement, span.end)),
        Some(Tag::Never) if joined && is_elliptical(tokens, span.start) => {
            Some((CONTRAST, span.start))
        }
        _ if token.text.starts_with(['✅', '❌']) => Some((Joint::Stop, span.start)),
        _ if joined && opens_order(tokens, span.start, token) && !continues_ban(before, token) => {
            Some((Joint::Stop, span.start))
        }
        _ if joined && adds_hedged_order(before, tokens, span.start) => {
            Some((Joint::Stop, span.start))
        }
        _ if before.last().is_some_and(|last| last.is(","))
            && !names_place(tokens, span.start)
            && !goes_on_with_or(&tokens[span.start..])
            && gives_remedy(
                before,
                tokens[span.start..]
                    .iter()
                    .find(|token| {
                        !["simply", "just", "instead", "directly"].contains(&token.text.as_str())
                    })
                    .unwrap_or(token),
            ) =>
        {
            Some((Joint::Stop, span.start))
        }
        _ => None,
    }
}

/// In "write short subjects and cite the ticket when there is one", the condition is the second order's.
fn adds_hedged_order(before: &[Token], tokens: &[Token], at: usize) -> bool {
    let lexicon = &rulesets().lexicon;
    let limits = |(tag, _): &(Tag, _)| matches!(tag, Tag::Hedge | Tag::Condition);
    matches!(before, [verb, _, _, .., and] if lexicon.is_imperative(verb) && and.text == "and")
        && lexicon.is_imperative(&tokens[at])
        && !names_place(tokens, at)
        && lexicon.tags(&tokens[at..]).iter().any(limits)
        && lexicon
            .tags(before)
            .iter()
            .all(|(tag, _)| tag.force().is_none())
}

/// "Composition over inheritance" has no verb, and a few words on each side.
fn is_motto(tokens: &[Token], over: usize) -> bool {
    let lexicon = &rulesets().lexicon;
    let (wanted, rejected) = (&tokens[..over], &tokens[over + 1..]);
    let is_pair =
        wanted.last().is_some_and(Token::is_code) == rejected.first().is_some_and(Token::is_code);
    // In "range over maps", the one word is a verb.
    let is_verb = matches!(wanted, [word] if !word.is_code() && !word.text.ends_with(['s', 'n']));
    is_pair
        && !is_verb
        && wanted.len().max(rejected.len()) <= 3
        && !wanted.iter().any(|word| lexicon.is_imperative(word))
        && lexicon.tags(wanted).is_empty()
}

/// In "never `a`, just `b`" and "no `a`, take `b` instead", the last item is not forbidden.
fn names_replacement(tokens: &[Token]) -> bool {
    let item = tokens
        .split(|token| token.is(","))
        .next()
        .unwrap_or_default();
    let is = |token: Option<&Token>, word: &str| {
        token.is_some_and(|it| it.kind == Kind::Word && it.text == word)
    };
    is(item.first(), "just") || is(item.last(), "instead")
}

/// In "never import, use or copy X", the second verb is still forbidden.
fn continues_ban(before: &[Token], token: &Token) -> bool {
    token.key == "us"
        && before
            .iter()
            .rev()
            .find(|token| !is_connective(token))
            .is_some_and(|last| {
                rulesets().lexicon.is_imperative(last)
                    && before.len() <= 4
                    && before[0].key != "no"
                    && before[0].key != "avoid"
            })
}

/// "Commit messages" and "test files" open with a verb, but give no order.
fn names_place(tokens: &[Token], at: usize) -> bool {
    let place = rulesets().places.phrases.longest_at(tokens, at);
    place.is_some_and(|(_, end)| end > at + 1)
}

/// In "never tag it, push, or merge", the second verb is one of a list.
fn goes_on_with_or(tokens: &[Token]) -> bool {
    tokens
        .windows(2)
        .any(|pair| pair[0].is(",") && pair[1].text == "or")
}

/// "No `a`, spread instead": an order after a complete ban.
fn gives_remedy(before: &[Token], token: &Token) -> bool {
    let lexicon = &rulesets().lexicon;
    let object = before
        .iter()
        .rev()
        .nth(1)
        .is_some_and(|last| last.is_code() || !lexicon.is_imperative(last));
    object
        && lexicon.is_imperative(token)
        && before.iter().filter(|token| token.is(",")).count() == 1
        && lexicon
            .tags(before)
            .iter()
            .any(|(tag, _)| matches!(tag, Tag::Never | Tag::Avoid))
}

/// Takes "In tests,", "Instead of X," or "To keep it simple," off the front.
fn without_front(tokens: &[Token]) -> (Option<Vec<Token>>, Option<&[Token]>, &[Token]) {
    let lexicon = &rulesets().lexicon;
    let opens_main = |at: usize| {
        tokens
            .get(at)
            .is_some_and(|token| opens_order(tokens, at, token) || lexicon.is_imperative(token))
    };
    let commas = || (1..tokens.len()).filter(|&at| tokens[at].is(","));
    let comma = commas()
        .find(|&at| opens_main(at + 1))
        .or(commas().next())
        .map(|at| (at, at + 1));
    let unmarked = || {
        (2..tokens.len())
            .find(|&at| opens_order(tokens, at, &tokens[at]))
            .map(|at| (at, at))
    };
    let (Some((tag, opener)), Some((end, resume))) =
        (lexicon.tag_at(tokens, 0), comma.or_else(unmarked))
    else {
        return (None, None, tokens);
    };
    match tag {
        Tag::Preposition | Tag::Condition | Tag::Hedge | Tag::Except | Tag::Escape => {
            (Some(tokens[..end].to_vec()), None, &tokens[resume..])
        }
        Tag::Link if tokens[0].key == "to" => {
            (Some(tokens[..end].to_vec()), None, &tokens[resume..])
        }
        Tag::Contrast if opener < end => (None, Some(&tokens[opener..end]), &tokens[resume..]),
        // In "So it is `a`, never `b`", the end is part of the reason.
        Tag::Reason if resume < tokens.len() && is_elliptical(tokens, resume) => (None, None, &[]),
        Tag::Reason => (None, None, &tokens[resume..]),
        _ => (None, None, tokens),
    }
}

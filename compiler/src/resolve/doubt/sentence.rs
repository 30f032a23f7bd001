//! Doubts about any rule, from the sentence and the section that it stands in.

use holdto_engine::checkset::Rule;

use super::{Case, Guard};
use crate::frames::{Force, Frame};
use crate::resolve::clause::tags_by_token;
use crate::resolve::draft::Certainty;
use crate::resolve::{Cause, Variant};
use crate::rulesets::{Tag, rulesets};
use crate::tokens::{Kind, Token};

/// With this many unknown words, a clause that gives no order is a description. "Is" counts three.
const LONGEST_FRAGMENT: usize = 5;

pub const GUARDS: &[(Guard, Cause)] = &[
    (sum, Cause::Unknown),
    (description_before, Cause::Unknown),
    (about_posts, Cause::Section),
    (third_person, Cause::Unknown),
    (means_of_a_narrow_ban, Cause::Unknown),
    (files_of_a_label, Cause::Unknown),
    (contrast_to_a_task, Cause::Unknown),
    (contrast_for_a_subject, Cause::Unknown),
    (limit_of_another, Cause::Unknown),
    (layout_of_a_topic, Cause::Section),
];

/// "Never `a` + `b`" forbids the two together, and neither by itself.
fn sum<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let frame = case.frame();
    let is_sum = |three: &&[Token]| three[0].is_code() && three[1].is("+") && three[2].is_code();
    (frame.tokens.windows(3).find(is_sum)).filter(|_| frame.force == Force::Forbid)
}

/// After an account of how something works, "…, never X" goes on with that account.
fn description_before<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let frame = case.frame();
    let opens_with_code = frame.pivot == 0 && frame.tokens.first().is_some_and(Token::is_code);
    let has_no_verb = frame.force == Force::Neutral
        || frame.force == Force::Forbid && (frame.nominal || opens_with_code);
    if !has_no_verb || case.rule.names_topic {
        return None;
    }
    let earlier = case.frames[..case.index].iter().zip(case.accounts).rev();
    earlier
        .take_while(|(other, _)| other.force != Force::Require || other.inherited)
        .find(|(other, account)| account.rules.is_empty() && is_description(other))
        .map(|(other, _)| other.tokens.as_slice())
}

fn is_description(frame: &Frame) -> bool {
    let tags = tags_by_token(&frame.tokens);
    let words = frame.tokens.iter().zip(&tags);
    let unknown = words.filter(|(word, tag)| tag.is_none() && word.kind == Kind::Word);
    let has_article = frame.tokens.first().is_some_and(|first| first.key == "th");
    let signs = usize::from(has_article) + usize::from(tags.contains(&Some(Tag::Passive))) * 3;
    frame.force == Force::Neutral && unknown.count() + signs >= LONGEST_FRAGMENT
}

/// Under "Pull requests", a rule on prose is not about files.
fn about_posts<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let reads_prose = |variant: &Variant| variant.languages.iter().any(|name| name == "markdown");
    let is_about_prose = case.rule.draft.variants.iter().any(reads_prose);
    (is_about_prose && case.context.posts && !case.context.commit).then_some(&case.context.topic)
}

/// "Never imports `a`" is said of whatever the list describes.
fn third_person<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let frame = case.frame();
    let base = frame.tokens.first()?.text.strip_suffix('s')?;
    let has_subject = frame.pivot > 0
        || !case.rule.bounds.places.is_empty()
        || case.context.places.iter().any(|it| !it.paths.is_empty());
    let is_verb = rulesets()
        .lexicon
        .is_imperative(&Token::new(Kind::Word, base, 0..0));
    (frame.force == Force::Forbid && !frame.nominal && !has_subject && is_verb)
        .then(|| &frame.tokens[..1])
}

/// "Never read the vault (no `cat`)" is about the vault.
fn means_of_a_narrow_ban<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let frame = case.frame();
    let is_program = case.rule.draft.is_about_commands()
        && !frame.tokens.iter().any(|token| token.text.contains(' '));
    let is_unread_ban = |host: &&usize| {
        let (other, rules) = (&case.frames[**host], &case.accounts[**host].rules);
        other.force == Force::Forbid
            && other.span.end < frame.span.start
            && rules.iter().all(|rule| rule.bounds.stop.is_some())
    };
    let host = frame.shares.iter().find(is_unread_ban)?;
    (is_program && frame.nominal && !frame.inherited).then_some(&case.frames[*host].tokens)
}

/// "Sagas: camelCase files" and "Launcher: tests go in `spec/`" are about some files alone.
fn files_of_a_label<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let title = &case.frame().title;
    let is_on_paths = |variant: &Variant| matches!(variant.rule, Rule::FilePath(_));
    let is_placed =
        case.rule.draft.id == "file-names" || case.rule.draft.id.starts_with("tests-in");
    let is_unknown = case.context.special_topic.is_some()
        && !title.is_empty()
        && rulesets().subjects.find(title, |_| true).is_empty();
    let applies = is_placed && case.rule.draft.variants.iter().all(is_on_paths);
    (applies && is_unknown && !case.rule.names_topic).then_some(title)
}

/// "Test it against the real server, not mocks" is about that test.
fn contrast_to_a_task<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let (frame, draft) = (case.frame(), &case.rule.draft);
    let host = (frame.alternative).filter(|host| frame.nominal && frame.shares.contains(host))?;
    let names_a_helper = case.frames[host]
        .tokens
        .iter()
        .any(|it| it.text.ends_with("()"));
    let is_unread = (case.accounts[host].has_unknown_verb || names_a_helper)
        && case.accounts[host].rules.is_empty();
    let is_in_words =
        draft.certainty == Certainty::Known && !frame.tokens.iter().any(Token::is_code);
    (is_unread && is_in_words && case.context.special_topic.is_some() && draft.is_about_code())
        .then_some(&case.frames[host].tokens)
}

/// "The evals must be run with `a`, not `b`" and "Secrets read `a`, never `b`" leave `b` to the rest.
fn contrast_for_a_subject<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let frame = case.frame();
    let host = (frame.alternative).filter(|host| frame.shares.contains(host))?;
    let (words, account) = (&case.frames[host].tokens, &case.accounts[host]);
    let subject = &words[..case.frames[host].pivot];
    let is_unknown = !account.is_plain || subject.iter().any(Token::is_code);
    if case.rule.draft.is_about_commands() && subject.len() > 1 && is_unknown {
        return Some(subject);
    }
    let [noun, verb, ..] = &words[..] else {
        return None;
    };
    let is_plural = noun.kind == Kind::Word && noun.text.ends_with('s');
    let is_known = tags_by_token(words)[0].is_some()
        || rulesets().places.phrases.longest_at(words, 0).is_some()
        || rulesets().lexicon.is_imperative(noun)
        || !account.rules.is_empty();
    (is_plural && !is_known && rulesets().lexicon.is_imperative(verb)).then(|| &words[..1])
}

/// Under "Demos" or "Writing analyzers", a name's ending or a test's folder is that of those alone.
fn layout_of_a_topic<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let id = &case.rule.draft.id;
    let is_task = case.context.topic.first()?.text.ends_with("ing");
    let is_of_names = [
        "names-end-with",
        "names-start-with",
        "file-names-start-with",
    ];
    let is_for_any = case.rule.bounds.places.iter().all(|it| it.paths.is_empty());
    let applies = is_of_names.iter().any(|it| id.starts_with(it)) && !case.frame().firm
        || id.starts_with("tests-in") && !case.context.test && is_task;
    let is_special = case.context.special_topic.is_some() && !case.rule.names_topic;
    let is_of_a_kind =
        |place: &crate::rulesets::Place| !place.paths.is_empty() && !place.title.contains('`');
    let is_for_some_tests =
        id.starts_with("tests-in") && case.context.places.iter().any(is_of_a_kind);
    (applies && is_for_any && is_special || is_for_some_tests).then_some(&case.context.topic)
}

/// In "keep files small; under 300 lines", the limit is not that of the title's functions.
fn limit_of_another<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let words = &case.frames[..case.index].last()?.tokens;
    let title = case.rule.draft.title.to_lowercase();
    let subjects = rulesets().subjects.find(words, |_| true);
    let names_another = case.frame().label.is_empty()
        && !subjects.is_empty()
        && subjects.iter().all(|it| !title.contains(&it.title()));
    (case.rule.names_topic && case.rule.draft.id.starts_with("max-") && names_another)
        .then_some(words)
}

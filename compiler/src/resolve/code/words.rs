//! Bans on words: in documents, comments, class lists and commit messages.

use holdto_engine::checkset::{CommitRule, Matcher, Region, Rule};

use super::{Cited, SOURCE};
use crate::resolve::draft::Certainty;
use crate::resolve::matchers::{phrase_regex, text};
use crate::resolve::{Draft, Variant};
use crate::rulesets::Hint;

impl Cited<'_> {
    pub(super) fn text_ban(&self) -> Draft {
        let mut variants = vec![Variant::ban(
            text(self.code().trim_end_matches(['.', '…', ',']), &[]),
            &[] as &[&str],
        )];
        variants.extend(self.commit_ban().variants);
        self.named("text ", Certainty::Common, variants)
    }

    /// A web address, up to its first placeholder.
    pub(super) fn address_ban(&self) -> Option<Draft> {
        let start = self
            .code()
            .split(['<', '{', '*', '…'])
            .next()?
            .trim_end_matches('.');
        let variants = vec![Variant::ban(text(start, &[]), &["source", "markdown"])];
        let has_host = !start.ends_with("://");
        let leads_to_wanted = self.alternative().is_some_and(|it| it.starts_with(start));
        (has_host && !leads_to_wanted).then(|| self.named("link to ", Certainty::Plain, variants))
    }

    pub(super) fn format_field_ban(&self) -> Draft {
        let select = Matcher {
            regex: Some(format!(
                r"\{{\w*{}",
                regex_syntax::escape(&self.code()[1..])
            )),
            region: vec![Region::Strings],
            ..Matcher::default()
        };
        self.named("", Certainty::Distinct, vec![Variant::ban(select, SOURCE)])
    }

    /// A prefix, a trailer or a shout: `feat:`, `Signed-off-by`, `WIP`.
    pub(super) fn is_part_of_a_message(&self) -> bool {
        let code = self.code();
        code.ends_with(':')
            || code.to_lowercase().contains("-by")
            || code.starts_with("Generated ")
            || code.chars().all(|c| c.is_ascii_uppercase()) && code != "HEAD"
    }

    pub(super) fn commit_ban(&self) -> Draft {
        let code = self.code();
        let regex = match code.strip_suffix(':') {
            Some(prefix) => format!(r"(?mi)^{}(\(.*\))?!?:", regex_syntax::escape(prefix)),
            None if code.contains('-') => format!(
                "(?i){}",
                phrase_regex(code.trim_end_matches(['.', '…', ' ']))
            ),
            None => phrase_regex(code.trim_end_matches(['.', '…', ' '])),
        };
        self.named(
            "",
            Certainty::Distinct,
            vec![Variant::anywhere(Rule::Commit(CommitRule {
                forbid: Some(regex),
                ..CommitRule::default()
            }))],
        )
    }

    pub(super) fn is_comment(&self) -> bool {
        let code = self.code();
        let is_marked = ["# ", "//", "/*"].iter().any(|mark| code.starts_with(mark));
        code.contains(char::is_alphabetic)
            && (is_marked
                || self.hint == Some(Hint::Comment)
                    && !code.starts_with('#')
                    && !code.contains(' '))
    }

    pub(super) fn comment_ban(&self) -> Draft {
        let words = self
            .code()
            .trim_start_matches(['#', '/', '*', ' '])
            .trim_end_matches(['/', '*', '.', '…', ' ']);
        let marked = format!(
            r"(?:#|//|/\*+|--|^\s*\*)\s*{}",
            phrase_regex(words).trim_start_matches(r"\b")
        );
        let select = Matcher {
            regex: Some(marked),
            region: vec![Region::Comments],
            ..Matcher::default()
        };
        self.named(
            "comment ",
            Certainty::Distinct,
            vec![Variant::ban(select, SOURCE)],
        )
    }

    /// "`text-muted`, not `text-gray-500`": two hyphenated words of one family.
    pub(super) fn is_style_class(&self) -> bool {
        let family = |code: &str| {
            code.split_once('-')
                .map(|(first, _)| first.to_owned())
                .filter(|_| {
                    code.chars()
                        .all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || "-*".contains(c))
                })
        };
        let context = self
            .clause
            .setting
            .context
            .topic
            .iter()
            .chain(&self.clause.tokens);
        let about_styles = context.into_iter().any(|token| {
            ["class", "tailwind", "css", "token", "color", "design"].contains(&token.key.as_str())
        });
        family(self.code()).is_some_and(|own| {
            about_styles
                || self.alternative().and_then(family).as_ref() == Some(&own)
                    && self.code().contains(|c: char| c.is_ascii_digit())
                || self.code().starts_with(&format!("{own}-"))
                    && ["bg", "text", "border"].contains(&own.as_str())
                    && self.alternative().and_then(family).as_ref() == Some(&own)
        })
    }

    pub(super) fn style_class_ban(&self) -> Draft {
        // `pr-*` is for `pr-2`, and not for `pr-badge`.
        let is_spacing = (self.code().strip_suffix("-*"))
            .is_some_and(|stem| stem.len() <= 2 || ["left", "right"].contains(&stem));
        let value = if is_spacing {
            r"(\d[\d./]*|px|auto|full|\[\S+\])"
        } else {
            r"[\w-]+"
        };
        let name = regex_syntax::escape(self.code()).replace(r"\*", value);
        let in_attribute = Matcher {
            regex: Some(format!(
                r#"class[=:]\s*["']([^"']*[\s:])?(?<found>{name})["'\s/]"#
            )),
            ..Matcher::default()
        };
        let in_templates = Variant {
            paths: vec!["*.{html,erb,twig,astro,heex,blade.php}".to_owned()],
            ..Variant::ban(in_attribute, &[] as &[&str])
        };
        let regex = format!(r#"["'`\s:](?<found>{name})["'`\s/]"#);
        let select = Matcher {
            regex: Some(regex),
            region: vec![Region::Strings],
            ..Matcher::default()
        };
        self.named(
            "class ",
            Certainty::Distinct,
            vec![
                Variant::ban(select, &["javascript", "typescript", "vue", "svelte"]),
                in_templates,
            ],
        )
    }
}

//! Where a matcher's candidates come from.

use memchr::memmem;
use regex_automata::Input;

use super::{Answer, Depth, Item, Pattern, Search};
use crate::checkset::{Flag, Matcher, Region, Role};
use crate::regexes::Anchors;
use crate::span::Span;

/// The group of a regular expression that stands for all of its match.
const FOUND: &str = "found";

/// The field of a matcher that gave its candidates, and so need not be tried on them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Role,
    Code,
    Text,
    Regex,
    Any,
    /// The matcher at this index of `all`.
    All(usize),
    Elsewhere,
}

impl<'f> Search<'f> {
    /// Every match, in source order.
    pub fn select(&self, matcher: &Matcher) -> Answer<Vec<Item<'f>>> {
        self.select_by(matcher, Self::select)
    }

    /// Like [`Self::select`], with `alternative` to answer each matcher of an `any`.
    pub(super) fn select_by(
        &self,
        matcher: &Matcher,
        alternative: fn(&Self, &Matcher) -> Answer<Vec<Item<'f>>>,
    ) -> Answer<Vec<Item<'f>>> {
        let (origin, mut items) = if !matcher.role.is_empty() {
            (Origin::Role, self.with_role(matcher)?)
        } else if !matcher.code.is_empty() {
            (Origin::Code, self.code(&matcher.code))
        } else if !matcher.text.is_empty() {
            (Origin::Text, self.text(&matcher.text, &matcher.region))
        } else if let Some(pattern) = &matcher.regex {
            (Origin::Regex, self.regex(pattern, &matcher.region)?)
        } else if matcher.yields_by_any() {
            let answerable = matcher
                .any
                .iter()
                .filter(|one| self.has_tree || one.least_depth() < Depth::Tree);
            let lists = answerable
                .map(|one| alternative(self, one))
                .collect::<Answer<Vec<_>>>()?;
            (Origin::Any, sorted(lists.into_iter().flatten().collect()))
        } else if let Some(index) = matcher.all.iter().position(Matcher::yields) {
            (Origin::All(index), self.select(&matcher.all[index])?)
        } else {
            (Origin::Elsewhere, self.nodes(|_| true)?)
        };
        let mut holds = self
            .holds_given(matcher, origin, &items.iter().collect::<Vec<_>>())?
            .into_iter();
        items.retain(|_| holds.next() == Some(true));
        Ok(items)
    }

    fn with_role(&self, matcher: &Matcher) -> Answer<Vec<Item<'f>>> {
        let mut items = Vec::new();
        let mut from_tree = Vec::new();
        for &role in &matcher.role {
            // `"$name"` has a value put into it, though the lexer sees no code there.
            let knows_better =
                self.has_tree && role == Role::String && matcher.is.contains(&Flag::Interpolated);
            match self.lexical(role, matcher).filter(|_| !knows_better) {
                Some(found) => items.extend(found),
                None if !self.has_tree => items.extend(self.paths_from_tokens(role, matcher)),
                None if self.context.exhaustive || self.shows_signs_of(role, matcher) => {
                    from_tree.push(role)
                }
                None => {}
            }
        }
        if !from_tree.is_empty() {
            items.extend(self.nodes(|role| from_tree.contains(&role))?);
        }
        Ok(sorted(items))
    }

    fn nodes(&self, is_wanted: impl Fn(Role) -> bool) -> Answer<Vec<Item<'f>>> {
        let tree = self.tree()?;
        let indices = (0..tree.nodes.len()).filter(|&index| is_wanted(tree.nodes[index].role));
        Ok(indices.map(|index| Item::of_node(tree, index)).collect())
    }

    pub(super) fn code(&self, patterns: &[impl AsRef<str>]) -> Vec<Item<'f>> {
        let patterns = patterns
            .iter()
            .filter_map(|code| Pattern::new(code.as_ref(), self.file.syntax).ok());
        let spans = patterns.flat_map(|pattern| pattern.find(self.file));
        sorted(
            spans
                .map(|span| Item::of_text(span, self.file.text))
                .collect(),
        )
    }

    pub(super) fn text(&self, literals: &[String], regions: &[Region]) -> Vec<Item<'f>> {
        let text = self.file.text;
        let spans = literals
            .iter()
            .filter(|literal| !literal.is_empty())
            .flat_map(|literal| {
                memmem::find_iter(text.as_bytes(), literal)
                    .map(|start| Span::new(start, start + literal.len()))
            });
        let spans = spans.filter(|span| self.end_of_other_region(span.start, regions).is_none());
        sorted(spans.map(|span| Item::of_text(span, text)).collect())
    }

    pub(super) fn regex(&self, pattern: &str, regions: &[Region]) -> Answer<Vec<Item<'f>>> {
        let regex = self.compiled(pattern, Anchors::Lines, self.file.alphabet())?;
        let text = self.file.text;
        let has_group = regex
            .group_info()
            .all_names()
            .any(|(_, _, name)| name == Some(FOUND));
        let mut captures = regex.create_captures();
        let mut items = Vec::new();
        let mut from = 0;
        while let Some(whole) = (from <= text.len())
            .then(|| regex.search(&Input::new(text).range(from..)))
            .flatten()
        {
            let mut found = Span::new(whole.start(), whole.end());
            if has_group {
                regex.search_captures(&Input::new(text).range(whole.range()), &mut captures);
                found = captures
                    .get_group_by_name(FOUND)
                    .map_or(found, |group| Span::new(group.start, group.end));
            }
            // What follows the group may be what the next match must start with.
            let mut next = found.end;
            match self.end_of_other_region(found.start, regions) {
                Some(region_end) => next = next.min(region_end),
                None => items.push(Item::of_text(found, text)),
            }
            from = next.max(whole.start() + 1);
        }
        Ok(sorted(items))
    }

    /// If an offset is in none of some regions, the end of the one that it is in.
    fn end_of_other_region(&self, offset: usize, regions: &[Region]) -> Option<usize> {
        regions.first()?;
        let (region, end) = self.file.lexed().region_at(offset);
        (!regions.contains(&region)).then_some(end)
    }
}

/// In source order, each item once.
pub(super) fn sorted(mut items: Vec<Item>) -> Vec<Item> {
    items.sort_by_key(|item| (item.span.order(), item.node));
    items.dedup_by_key(|item| (item.span, item.role, item.node));
    items
}

//! Tries the fields of a matcher on items, the cheapest fields first.

use std::collections::HashMap;

use super::relations::SpanIndex;
use super::select::Origin;
use super::{Answer, Item, Search, Unanswered};
use crate::PathSet;
use crate::checkset::{Flag, Matcher, Role};
use crate::regexes::{Alphabet, Anchors};

/// Items, and which of them have passed every test so far.
struct Sieve<'i, 'f> {
    items: &'i [&'i Item<'f>],
    passing: Vec<usize>,
}

impl<'i, 'f> Sieve<'i, 'f> {
    /// Keeps those that pass a test of all at once. It is not run, and costs nothing, if none is left.
    fn keep_all(&mut self, test: impl FnOnce(&[&'i Item<'f>]) -> Answer<Vec<bool>>) -> Answer<()> {
        if !self.passing.is_empty() {
            let left: Vec<&Item> = self
                .passing
                .iter()
                .map(|&index| self.items[index])
                .collect();
            let mut verdicts = test(&left)?.into_iter();
            self.passing.retain(|_| verdicts.next() == Some(true));
        }
        Ok(())
    }

    /// Keeps those that pass a test of each, for which `prepare` makes what is needed.
    fn keep<T>(
        &mut self,
        prepare: impl FnOnce() -> Answer<T>,
        test: impl Fn(&T, &Item<'f>) -> bool,
    ) -> Answer<()> {
        if !self.passing.is_empty() {
            let prepared = prepare()?;
            self.passing
                .retain(|&index| test(&prepared, self.items[index]));
        }
        Ok(())
    }
}

impl<'f> Search<'f> {
    /// For each item, whether a matcher holds of it.
    pub fn holds(&self, matcher: &Matcher, items: &[&Item<'f>]) -> Answer<Vec<bool>> {
        self.holds_given(matcher, Origin::Elsewhere, items)
    }

    pub(super) fn holds_given(
        &self,
        matcher: &Matcher,
        origin: Origin,
        items: &[&Item<'f>],
    ) -> Answer<Vec<bool>> {
        let mut sieve = Sieve {
            items,
            passing: (0..items.len()).collect(),
        };
        self.sift_by_name(matcher, origin, &mut sieve)?;
        self.sift_by_source(matcher, origin, &mut sieve)?;
        self.sift_by_node(matcher, &mut sieve)?;
        self.sift_by_logic(matcher, origin, &mut sieve)?;
        self.sift_by_surroundings(matcher, &mut sieve)?;
        self.sift_by_repository(matcher, &mut sieve)?;
        let mut verdicts = vec![false; items.len()];
        for index in sieve.passing {
            verdicts[index] = true;
        }
        Ok(verdicts)
    }

    fn sift_by_name(
        &self,
        matcher: &Matcher,
        origin: Origin,
        sieve: &mut Sieve<'_, 'f>,
    ) -> Answer<()> {
        if !matcher.role.is_empty() && origin != Origin::Role {
            sieve.keep_all(|items| self.have_role(&matcher.role, items))?;
        }
        if !matcher.name.is_empty() {
            sieve.keep(|| Ok(()), |(), item| self.is_named(item, &matcher.name))?;
        }
        if !matcher.case.is_empty() {
            sieve.keep(
                || Ok(()),
                |(), item| matcher.case.iter().any(|case| case.fits(&item.name)),
            )?;
        }
        if let Some(pattern) = &matcher.name_regex {
            sieve.keep_all(|items| self.match_each(pattern, items.iter().map(|it| &*it.name)))?;
        }
        Ok(())
    }

    fn match_each<'t>(
        &self,
        pattern: &str,
        texts: impl Iterator<Item = &'t str> + Clone,
    ) -> Answer<Vec<bool>> {
        let alphabet = match texts.clone().all(str::is_ascii) {
            true => Alphabet::Ascii,
            false => Alphabet::Unicode,
        };
        let regex = self.compiled(pattern, Anchors::Text, alphabet)?;
        Ok(texts.map(|text| regex.is_match(text)).collect())
    }

    /// A match of text or tokens has the role of any node that starts where it does.
    fn have_role(&self, roles: &[Role], items: &[&Item<'f>]) -> Answer<Vec<bool>> {
        let mut nodes = Vec::new();
        if items.iter().any(|item| item.role.is_none()) {
            nodes = self.select(&Matcher {
                role: roles.to_vec(),
                ..Matcher::default()
            })?;
        }
        let has_role = |item: &&Item| match item.role {
            Some(role) => roles.contains(&role),
            None => nodes
                .binary_search_by_key(&item.span.start, |node| node.span.start)
                .is_ok(),
        };
        Ok(items.iter().map(has_role).collect())
    }

    fn sift_by_source(
        &self,
        matcher: &Matcher,
        origin: Origin,
        sieve: &mut Sieve<'_, 'f>,
    ) -> Answer<()> {
        let overlaps = |index: &SpanIndex, item: &Item| index.overlaps(item.span);
        if !matcher.text.is_empty() && origin != Origin::Text {
            sieve.keep(
                || Ok(SpanIndex::new(self.text(&matcher.text, &matcher.region))),
                overlaps,
            )?;
        }
        if let Some(pattern) = matcher.regex.as_ref().filter(|_| origin != Origin::Regex) {
            sieve.keep(
                || Ok(SpanIndex::new(self.regex(pattern, &matcher.region)?)),
                overlaps,
            )?;
        }
        if !matcher.code.is_empty() && origin != Origin::Code {
            sieve.keep(|| Ok(SpanIndex::new(self.code(&matcher.code))), overlaps)?;
        }
        if !matcher.region.is_empty() && matcher.text.is_empty() && matcher.regex.is_none() {
            let lexed = || Ok(self.file.lexed());
            sieve.keep(lexed, |lexed, item| {
                matcher.region.contains(&lexed.region_at(item.span.start).0)
            })?;
        }
        if let Some(pattern) = &matcher.matches {
            let regex = || self.compiled(pattern, Anchors::Text, self.file.alphabet());
            sieve.keep(regex, |regex, item| {
                regex.is_match(item.span.of(self.file.text))
            })?;
        }
        Ok(())
    }

    fn sift_by_node(&self, matcher: &Matcher, sieve: &mut Sieve<'_, 'f>) -> Answer<()> {
        let wanted = matcher.is.iter().map(|&flag| (flag, true));
        for (flag, is_wanted) in wanted.chain(matcher.is_not.iter().map(|&flag| (flag, false))) {
            sieve.keep_all(|items| {
                items
                    .iter()
                    .map(|item| Ok(self.has_flag(item, flag)? == is_wanted))
                    .collect()
            })?;
        }
        if matcher.field.is_some() {
            sieve.keep(
                || self.tree(),
                |tree, item| {
                    item.node_in(tree)
                        .is_some_and(|node| tree.nodes[node].field == matcher.field)
                },
            )?;
        }
        if let Some(position) = matcher.position {
            sieve.keep_all(|items| self.are_at(position, items))?;
        }
        Ok(())
    }

    fn has_flag(&self, item: &Item<'f>, flag: Flag) -> Answer<bool> {
        if flag == Flag::Doc {
            return Ok(self.is_doc_comment(item.span));
        }
        if !self.has_tree {
            return Ok(match flag {
                Flag::Method => item.name.contains('.'),
                Flag::Interpolated => self
                    .file
                    .lexed()
                    .piece_at(item.span.start)
                    .is_some_and(|piece| piece.span.end < item.span.end),
                _ => false,
            });
        }
        let tree = self.tree()?;
        let Some(node) = item.node_in(tree) else {
            return Ok(false);
        };
        let is_internal = || {
            self.context
                .resolver
                .destination(self.file, tree, node)
                .is_internal()
        };
        Ok(match flag {
            Flag::Unused => self.file.usage(tree).is_unused(tree, node),
            Flag::Reassigned => self.file.usage(tree).is_reassigned(tree, node),
            Flag::UsedAsType => self.file.usage(tree).is_used_as_type(tree, node),
            _ => tree.nodes[node].flags.has(flag) || flag == Flag::Internal && is_internal(),
        })
    }

    fn are_at(&self, position: i32, items: &[&Item<'f>]) -> Answer<Vec<bool>> {
        let tree = self.tree()?;
        let mut chosen = HashMap::new();
        let mut is_chosen = |index: usize| {
            let (parent, role) = (tree.nodes[index].parent as usize, tree.nodes[index].role);
            let choose = || {
                let siblings: Vec<usize> = tree
                    .children(parent)
                    .filter(|&child| tree.nodes[child].role == role)
                    .collect();
                let distance = position.unsigned_abs() as usize;
                let at = if position < 0 {
                    siblings.len().checked_sub(distance)
                } else {
                    distance.checked_sub(1)
                };
                siblings.get(at?).copied()
            };
            *chosen.entry((parent, role)).or_insert_with(choose) == Some(index)
        };
        Ok(items
            .iter()
            .map(|item| item.node_in(tree).is_some_and(&mut is_chosen))
            .collect())
    }

    fn sift_by_logic(
        &self,
        matcher: &Matcher,
        origin: Origin,
        sieve: &mut Sieve<'_, 'f>,
    ) -> Answer<()> {
        for (_, part) in matcher
            .all
            .iter()
            .enumerate()
            .filter(|&(index, _)| origin != Origin::All(index))
        {
            sieve.keep_all(|items| self.holds(part, items))?;
        }
        if !matcher.any.is_empty() && origin != Origin::Any {
            sieve.keep_all(|items| self.any_holds(&matcher.any, items))?;
        }
        if !matcher.not.is_empty() {
            sieve.keep_all(|items| {
                Ok(self
                    .any_holds(&matcher.not, items)?
                    .into_iter()
                    .map(|holds| !holds)
                    .collect())
            })?;
        }
        Ok(())
    }

    fn any_holds(&self, matchers: &[Matcher], items: &[&Item<'f>]) -> Answer<Vec<bool>> {
        let mut failing = Sieve {
            items,
            passing: (0..items.len()).collect(),
        };
        for matcher in matchers {
            failing.keep_all(|items| {
                Ok(self
                    .holds(matcher, items)?
                    .into_iter()
                    .map(|holds| !holds)
                    .collect())
            })?;
        }
        let mut verdicts = vec![true; items.len()];
        for index in failing.passing {
            verdicts[index] = false;
        }
        Ok(verdicts)
    }

    fn sift_by_surroundings(&self, matcher: &Matcher, sieve: &mut Sieve<'_, 'f>) -> Answer<()> {
        let index_of = |part: &Matcher| Ok(SpanIndex::new(self.select(part)?));
        for part in &matcher.child {
            sieve.keep_all(|items| self.have_child(part, items))?;
        }
        if let Some(part) = &matcher.parent {
            sieve.keep_all(|items| self.have_parent(part, items))?;
        }
        for part in &matcher.has {
            sieve.keep(|| index_of(part), |index, item| index.any_within(item))?;
        }
        for part in &matcher.inside {
            sieve.keep(|| index_of(part), |index, item| index.any_around(item))?;
        }
        if let Some(part) = &matcher.preceded_by {
            sieve.keep(
                || index_of(part),
                |index, item| self.is_preceded(item, index),
            )?;
        }
        if let Some(count) = &matcher.count {
            let bounds = count.min.unwrap_or(0) as usize..=count.max.unwrap_or(u32::MAX) as usize;
            sieve.keep(
                || index_of(&count.of),
                |index, item| bounds.contains(&index.count_within(item)),
            )?;
        }
        Ok(())
    }

    fn sift_by_repository(&self, matcher: &Matcher, sieve: &mut Sieve<'_, 'f>) -> Answer<()> {
        let resolver = &self.context.resolver;
        if !matcher.leads_to.is_empty() {
            let prepare = || Ok((self.tree()?, PathSet::new(&matcher.leads_to)?));
            sieve.keep(prepare, |(tree, paths), item| {
                let destination = item
                    .node_in(tree)
                    .map(|node| resolver.destination(self.file, tree, node));
                destination.is_some_and(|destination| destination.is_in(paths, &matcher.leads_to))
            })?;
        }
        if let Some(days) = matcher.older_than_days {
            let ages = || {
                resolver
                    .repository
                    .line_ages(self.file.path)
                    .ok_or(Unanswered::NoAges)
            };
            let line = |item: &Item| self.file.lines().index_at(item.span.start);
            sieve.keep(ages, |ages, item| {
                ages.get(line(item)).is_some_and(|&age| age > days)
            })?;
        }
        Ok(())
    }
}

//! `grep` and `ast` checks.

use std::cell::LazyCell;
use std::collections::HashMap;

use super::{Breach, Place};
use crate::checkset::{CodeRule, Limit, Matcher, Measure, Role};
use crate::file::File;
use crate::matching::{Answer, Item, Search};
use crate::span::Span;
use crate::tree;

/// A symbol names at most this many of the declarations around it.
const DEEPEST_SYMBOL: usize = 4;

pub(crate) fn breaches(rule: &CodeRule, search: &Search) -> Answer<Vec<Breach>> {
    if rule.require.is_none() && rule.limit.is_none() && rule.order.is_empty() {
        return Ok(search
            .locate(&rule.select)?
            .iter()
            .map(|item| breach(item, search))
            .collect());
    }
    let selected = search.select(&rule.select)?;
    let items: Vec<&Item> = selected.iter().collect();
    let mut breaches = Vec::new();
    if items.is_empty() {
        return Ok(breaches);
    }
    if let Some(require) = &rule.require {
        let verdicts = items.iter().zip(search.holds(require, &items)?);
        breaches.extend(
            verdicts
                .filter(|(_, holds)| !holds)
                .map(|(item, _)| breach(item, search)),
        );
    }
    if let Some(limit) = rule.limit {
        breaches.extend(over_limit(limit, &items, search)?);
    }
    if !rule.order.is_empty() {
        breaches.extend(out_of_order(&rule.order, &items, search)?);
    }
    Ok(breaches)
}

fn breach(item: &Item, search: &Search) -> Breach {
    if item.role == Some(Role::File) {
        return Breach::default();
    }
    let focus = if item.role.is_some_and(Role::has_a_body) {
        header(item.focus, search.file)
    } else {
        item.focus
    };
    Breach {
        place: Some(Place {
            focus,
            span: item.span,
        }),
        symbol: symbol(item, search),
        ..Breach::default()
    }
}

impl Role {
    /// Whether it holds statements, which are no part of what is wrong with it.
    fn has_a_body(self) -> bool {
        use Role::*;
        self.is_declared()
            || matches!(
                self,
                Block | If | Switch | Case | Loop | Try | Catch | Finally | With | Export
            )
    }

    fn is_declared(self) -> bool {
        use Role::*;
        matches!(
            self,
            Function | Class | Interface | Enum | TypeAlias | Module | Impl
        )
    }
}

/// The first line of a construct, up to the `{` or `:` that opens its body.
fn header(span: Span, file: &File) -> Span {
    /// A longer first line is cut here.
    const LONGEST: usize = 240;
    let source = span.of(file.text);
    let source = &source[..source.floor_char_boundary(LONGEST)];
    let line = source.lines().next().unwrap_or_default().trim_end();
    let is_bare_clause = |keyword: &&str| {
        keyword
            .trim_end()
            .bytes()
            .all(|byte| byte.is_ascii_lowercase())
    };
    let clause = line
        .split_once(':')
        .map(|(keyword, _)| keyword)
        .filter(|_| file.language_name() == "python")
        .filter(is_bare_clause);
    Span::new(
        span.start,
        span.start + clause.map_or(line.len(), |keyword| keyword.len() + 1),
    )
}

/// `Outer.inner` for a declaration, and nothing for anything else.
fn symbol(item: &Item, search: &Search) -> String {
    let declaration = item
        .node
        .filter(|_| item.role.is_some_and(Role::is_declared));
    let Some((index, tree)) = declaration.and_then(|index| Some((index, search.tree().ok()?)))
    else {
        return String::new();
    };
    let outwards = std::iter::successors(Some(index), |&index| {
        (index > 0).then(|| tree.nodes[index].parent as usize)
    });
    let declarations = outwards
        .map(|index| &tree.nodes[index])
        .filter(|node| node.role.is_declared());
    let mut names: Vec<&str> = declarations
        .take(DEEPEST_SYMBOL)
        .map(|node| {
            if node.name.is_empty() {
                "_"
            } else {
                &node.name
            }
        })
        .collect();
    names.reverse();
    names.join(".")
}

fn over_limit(limit: Limit, items: &[&Item], search: &Search) -> Answer<Vec<Breach>> {
    let file = search.file;
    let code_lines_before = LazyCell::new(|| code_lines_before(file));
    let mut breaches = Vec::new();
    for item in items {
        let lines =
            || file.lines().index_at(item.span.start)..file.lines().last_index_of(item.span) + 1;
        let value = match limit.measure {
            // No span has more lines or characters than bytes.
            Measure::Lines | Measure::CodeLines | Measure::Width
                if item.span.end - item.span.start <= limit.max as usize =>
            {
                continue;
            }
            Measure::Lines => lines().len(),
            Measure::CodeLines => code_lines_before[lines().end] - code_lines_before[lines().start],
            Measure::Width => item
                .span
                .of(file.text)
                .lines()
                .map(|line| line.chars().count())
                .max()
                .unwrap_or(0),
            Measure::Parameters | Measure::Nesting | Measure::Complexity => {
                let tree = search.tree()?;
                item.node_in(tree).map_or(0, |node| {
                    tree::measure(tree, node, limit.measure, file.language_name()) as usize
                })
            }
        };
        let value = u32::try_from(value).unwrap_or(u32::MAX);
        if value > limit.max {
            let detail = format!(
                "{}, over the limit of {}",
                amount(limit.measure, value),
                limit.max
            );
            breaches.push(Breach {
                value: Some(value),
                detail: Some(detail),
                ..breach(item, search)
            });
        }
    }
    Ok(breaches)
}

/// For each line, and for the end of the file, how many lines of code come before it.
fn code_lines_before(file: &File) -> Vec<usize> {
    let counts = (0..=file.lines().count()).scan(0, |count, line| {
        *count += usize::from(file.has_code_on(file.lines().span(line)));
        Some(*count)
    });
    [0].into_iter().chain(counts).collect()
}

fn amount(measure: Measure, value: u32) -> String {
    let plural = if value == 1 { "" } else { "s" };
    match measure {
        Measure::Lines => format!("{value} line{plural}"),
        Measure::CodeLines => format!("{value} line{plural} of code"),
        Measure::Width => format!("{value} character{plural}"),
        Measure::Parameters => format!("{value} parameter{plural}"),
        Measure::Nesting => format!("{value} level{plural} deep"),
        Measure::Complexity => format!("a complexity of {value}"),
    }
}

fn out_of_order<'f>(
    groups: &[Matcher],
    items: &[&Item<'f>],
    search: &Search<'f>,
) -> Answer<Vec<Breach>> {
    let memberships = groups
        .iter()
        .map(|group| search.holds(group, items))
        .collect::<Answer<Vec<_>>>()?;
    // For each parent, the latest group so far and where its first member starts.
    let mut latest: HashMap<Option<usize>, (usize, usize)> = HashMap::new();
    let mut breaches = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let Some(group) = memberships.iter().position(|members| members[index]) else {
            continue;
        };
        let parent = item.node.and_then(|_| item.parent_in(search.tree().ok()?));
        let so_far = latest.entry(parent).or_insert((group, item.focus.start));
        if group > so_far.0 {
            *so_far = (group, item.focus.start);
        } else if group < so_far.0 {
            let detail = format!(
                "it belongs above line {}",
                search.file.lines().index_at(so_far.1) + 1
            );
            breaches.push(Breach {
                detail: Some(detail),
                ..breach(item, search)
            });
        }
    }
    Ok(breaches)
}

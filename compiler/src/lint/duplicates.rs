//! Rules that one agent is told twice.

use std::collections::HashMap;

use super::quality::Rule;
use super::{Fault, loading};
use crate::conflict::{are_about_the_same, covers};
use crate::frames::Force;
use crate::read::Reading;
use crate::tokens::Kind;
use crate::{Document, Verdict};

/// A shorter sentence, such as "Run the tests", is a step that many lists may need.
const FEWEST_WORDS: usize = 5;
/// No more earlier statements of a rule are compared with a later one.
const MOST_COMPARED: usize = 50;

pub(super) fn among(rules: &[Rule<'_>], documents: &[&Document]) -> Vec<Fault> {
    let by_path: HashMap<_, _> = documents.iter().map(|it| (it.path.as_str(), *it)).collect();
    let mut rules: Vec<_> = rules
        .iter()
        .filter_map(|it| Some((it, *by_path.get(it.reading.source.file.as_str())?)))
        .collect();
    // The wider file first, so that the fault stands in the nested one.
    rules.sort_by_key(|(_, document)| (document.folder.len(), !document.within.is_empty()));
    let mut seen: HashMap<String, Vec<(&Rule<'_>, &Document)>> = HashMap::new();
    let mut faults = Vec::new();
    for (rule, document) in rules {
        let Some(gist) = gist(rule) else {
            continue;
        };
        let earlier = seen.entry(gist).or_default();
        let mut candidates = earlier.iter().take(MOST_COMPARED);
        match candidates.find(|first| repeats(**first, (rule, document))) {
            Some((first, _)) => {
                let (first, later) = (&first.reading.source, &rule.reading.source);
                let detail = format!("{}:{} says the same", first.file, first.line);
                faults.push(Fault::of_pair("duplicate", first, later, detail));
            }
            None => earlier.push((rule, document)),
        }
    }
    faults
}

/// What two statements have in common if they say the same: their checks, else their words.
fn gist(Rule { reading, verdict }: &Rule<'_>) -> Option<String> {
    let words = reading
        .tokens
        .iter()
        .filter(|it| it.kind != Kind::Punctuation);
    let words: Vec<_> = words.map(|it| it.key.as_str()).collect();
    match verdict {
        // A second clause may add what no check shows.
        Verdict::Compiled { checks, unchecked }
            if unchecked.is_empty() && reading.frames.len() == 1 =>
        {
            let demands = checks
                .iter()
                .map(|it| (&it.rule, &it.scope.paths, it.scope.only, &it.title));
            let code = reading.tokens.iter().filter(|it| it.is_code());
            let code: Vec<_> = code.map(|it| &it.text).collect();
            let bans = reading.frames[0].force == Force::Forbid;
            serde_json::to_string(&(demands.collect::<Vec<_>>(), code, bans)).ok()
        }
        Verdict::Compiled { .. } => Some(words.join(" ")),
        _ => (words.len() >= FEWEST_WORDS).then(|| {
            let forces = reading.frames.iter().map(|it| it.force);
            format!("{} {:?}", words.join(" "), forces.collect::<Vec<_>>())
        }),
    }
}

/// CLAUDE.md and AGENTS.md may say the same, since each agent reads one of them.
fn repeats((a, outer): (&Rule<'_>, &Document), (b, inner): (&Rule<'_>, &Document)) -> bool {
    let is_for_one_agent = outer.path == inner.path
        || loading::agent_of(&outer.path)
            .is_some_and(|it| Some(it) == loading::agent_of(&inner.path))
            && !loading::is_on_demand(outer);
    let is_compiled = matches!(b.verdict, Verdict::Compiled { .. });
    let (a, b) = (a.reading, b.reading);
    // A heading names the rule that its section states, and a lead-in completes its items.
    let is_title = a.is_heading || b.is_heading || b.titles.contains(&a.source.text);
    // A step, or a remark on the sentence before it, means what its place makes it mean.
    let lead_in = |it: &Reading| it.titles.first().filter(|it| it.ends_with(':')).cloned();
    let is_firm = b.frames.iter().any(|it| it.firm);
    let are_alike = is_compiled
        || a.opens_block
            && b.opens_block
            && (is_firm || a.special_topic == b.special_topic && lead_in(a) == lead_in(b));
    is_for_one_agent
        && !is_title
        && are_alike
        && (a.source.line, &a.source.file) != (b.source.line, &b.source.file)
        && covers(&outer.within, &inner.within)
        && are_about_the_same(a, b)
}

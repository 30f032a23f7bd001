//! Keeps "import `A` from `x`, never from `y`" to `A`: other names may still come from `y`.

use holdto_engine::checkset::{Matcher, Role, Rule};

use super::Draft;
use super::matchers::{any, node};
use crate::frames::{Frame, is_code_list};
use crate::shape;

pub fn narrow(draft: &mut Draft, ban: &Frame, frames: &[Frame]) {
    let Some(names) = imported_names(ban, frames) else {
        return;
    };
    // A default import may be given any name.
    let default = Matcher {
        matches: Some(r"^import\s+\w+\s*(,|from\b)".to_owned()),
        ..Matcher::default()
    };
    let named = Matcher {
        child: vec![node(&[Role::ImportItem], &names)],
        ..Matcher::default()
    };
    let item = any(vec![named, default]);
    for variant in &mut draft.variants {
        if let Rule::Ast(rule) | Rule::Grep(rule) = &mut variant.rule {
            require_item(&mut rule.select, &item);
        }
    }
    draft.title = format!("{} (`{}`)", draft.title, names.join("`, `"));
}

/// The names in the "import `A` and `B` from …" that the ban is a contrast to.
fn imported_names(ban: &Frame, frames: &[Frame]) -> Option<Vec<String>> {
    let wanted = &frames[ban.alternative.filter(|host| ban.shares.contains(host))?];
    let (verb, rest) = wanted.tokens[wanted.pivot..].split_first()?;
    let objects = &rest[..rest.iter().position(|token| token.key == "from")?];
    let cited = objects.iter().filter(|token| token.is_code());
    let names: Vec<_> = cited.map(|token| token.text.clone()).collect();
    let is_item = |name: &String| shape::is_name(name) && !name.contains(['.', ':', '(']);
    let is_import = verb.key == "import" && is_code_list(objects);
    (is_import && !names.is_empty() && names.iter().all(is_item)).then_some(names)
}

fn require_item(select: &mut Matcher, item: &Matcher) {
    if select.role == [Role::Import] {
        select.all.push(item.clone());
    }
    for option in &mut select.any {
        require_item(option, item);
    }
}

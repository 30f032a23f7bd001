//! What a file under `tables/` says: which nodes of a grammar play which roles.

use std::collections::BTreeMap;

use serde::Deserialize;
use tree_sitter::Language;

use super::selector::{self, Selector};
use super::syntax::{Id, Syntax};
use crate::checkset::{Field, Flag, Role};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Table {
    /// A table whose rules follow this one's.
    extends: Option<String>,
    /// A language to try when this one finds errors.
    pub fallback: Option<String>,
    /// What may stand before and after an example that is not a whole file.
    pub surroundings: Vec<(String, String)>,
    /// From the root: what shows, short of an error, that the text is such an example.
    pub fragment: Selector,
    /// The kinds that are comments.
    comments: Selector,
    /// How the comments that document something open.
    pub doc_comments: Vec<String>,
    /// From the root: what shows that the file is documented.
    pub file_documented: Selector,
    pub visibility: Visibility,
    /// The roots of the standard library's modules, separated by whitespace.
    pub stdlib: String,
    /// Flags that are looked for on every declaration and parameter.
    pub modifiers: BTreeMap<Flag, Selector>,
    /// The first that fits a node is taken, after all that fit and wrap.
    rules: Vec<Rule>,
    #[serde(skip)]
    index: Vec<Candidates>,
}

/// What makes a declaration public, besides a modifier.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Visibility {
    #[default]
    Nothing,
    Capital,
    Underscore,
    /// All is public that is not private or protected.
    Open,
}

/// Every selector but `on` starts from the node that `on` fits.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Rule {
    /// Lines of parents and children. The last step, or else the one before it, names kinds.
    on: Selector,
    /// It only fits where a type is expected.
    pub in_type: bool,
    /// It adds a node around whatever a later rule makes of the same syntax.
    pub wraps: bool,
    /// Its flags go to the declarations that follow it, as those of `private:` do.
    pub starts_section: bool,
    /// A call that is written without parentheses, and so has none in a path.
    pub is_bare: bool,
    /// Without one the node vanishes, and `is` flags what a later rule makes of it.
    pub role: Option<Role>,
    /// What holds the name. Literals, references and types are named by themselves.
    pub name: Selector,
    /// Instead of `name`: there is a node for each of these.
    pub names: Selector,
    /// A fixed name, for when `name` finds nothing.
    pub called: Option<String>,
    /// Of an import: the last part of its name is an item.
    pub splits: bool,
    /// Of an import or its item: the name that it binds.
    pub local: Selector,
    pub is: Vec<Flag>,
    /// Each flag is set if its selector finds something.
    pub flags: BTreeMap<Flag, Selector>,
    /// The node's own place in its parent.
    pub field: Option<Field>,
    /// The places of its parts. A type is expected in those that hold one.
    pub fields: BTreeMap<Field, Selector>,
    /// The node starts where this does.
    pub from: Selector,
    /// The node ends where this does.
    pub to: Selector,
    /// Parts that yield nothing.
    pub skip: Selector,
    /// Further parts where a type is expected.
    pub types: Selector,
    /// What a call calls, unless the grammar gives it an `object` and a `property` of its own.
    pub callee: Selector,
    pub object: Selector,
    pub property: Selector,
    /// A path goes on through this part, as it does through parentheses.
    pub through: Selector,
}

/// The rules to try, each with the path of its `on`.
#[derive(Clone, Default)]
struct Candidates {
    for_itself: Vec<(usize, usize)>,
    for_children: Vec<(usize, usize)>,
}

impl Table {
    pub fn load(source: &str, grammar: &Language) -> Result<Table, String> {
        let read = |source| toml::from_str::<Table>(source).map_err(|error| error.to_string());
        let mut table = read(source)?;
        if let Some(base) = table.extends.as_deref().and_then(super::named) {
            table.rules.append(&mut read(base.source)?.rules);
        }
        [
            &mut table.comments,
            &mut table.file_documented,
            &mut table.fragment,
        ]
        .into_iter()
        .chain(table.modifiers.values_mut())
        .chain(table.rules.iter_mut().flat_map(Rule::selectors))
        .try_for_each(|selector| selector.compile(grammar))?;
        table.index = index(&table.rules, grammar.node_kind_count())?;
        Ok(table)
    }

    pub fn comment_kinds(&self) -> Vec<u16> {
        self.comments
            .paths
            .iter()
            .flatten()
            .flat_map(|step| step.kinds.clone())
            .collect()
    }

    pub fn wrappers<'t>(
        &'t self,
        syntax: &Syntax,
        id: Id,
        in_type: bool,
    ) -> impl Iterator<Item = &'t Rule> {
        let [by_parent, by_kind] = self.candidates(syntax, id);
        let fitting = by_parent
            .iter()
            .chain(by_kind)
            .filter(move |&&candidate| self.fits(candidate, true, syntax, id, in_type));
        fitting.map(|&(rule, _)| &self.rules[rule])
    }

    pub fn rule(&self, syntax: &Syntax, id: Id, in_type: bool) -> Option<&Rule> {
        let first = |candidates: &[(usize, usize)]| {
            candidates
                .iter()
                .copied()
                .find(|&candidate| self.fits(candidate, false, syntax, id, in_type))
        };
        let (rule, _) = self
            .candidates(syntax, id)
            .into_iter()
            .filter_map(first)
            .min()?;
        Some(&self.rules[rule])
    }

    fn candidates(&self, syntax: &Syntax, id: Id) -> [&[(usize, usize)]; 2] {
        let of = |id: Id| self.index.get(usize::from(syntax.items[id].kind));
        [
            syntax
                .parent(id)
                .and_then(of)
                .map_or(&[], |found| &found.for_children),
            of(id).map_or(&[], |found| &found.for_itself),
        ]
    }

    fn fits(
        &self,
        (rule, path): (usize, usize),
        wraps: bool,
        syntax: &Syntax,
        id: Id,
        in_type: bool,
    ) -> bool {
        let rule = &self.rules[rule];
        rule.wraps == wraps
            && (in_type || !rule.in_type)
            && selector::ends_at(&rule.on.paths[path], syntax, id)
    }
}

fn index(rules: &[Rule], kinds: usize) -> Result<Vec<Candidates>, String> {
    let mut index = vec![Candidates::default(); kinds];
    for (number, rule) in rules.iter().enumerate() {
        for (path, steps) in rule.on.paths.iter().enumerate() {
            let (step, is_parent) = match &steps[..] {
                [.., last] if !last.kinds.is_empty() => (last, false),
                [.., parent, _] if !parent.kinds.is_empty() => (parent, true),
                _ => return Err(format!("rule {} names no kind", number + 1)),
            };
            for &kind in &step.kinds {
                let Some(found) = index.get_mut(usize::from(kind)) else {
                    continue;
                };
                let list = if is_parent {
                    &mut found.for_children
                } else {
                    &mut found.for_itself
                };
                list.push((number, path));
            }
        }
    }
    Ok(index)
}

impl Rule {
    fn selectors(&mut self) -> impl Iterator<Item = &mut Selector> {
        let Rule {
            on,
            name,
            names,
            local,
            from,
            to,
            skip,
            types,
            callee,
            object,
            property,
            through,
            flags,
            fields,
            ..
        } = self;
        [
            on, name, names, local, from, to, skip, types, callee, object, property, through,
        ]
        .into_iter()
        .chain(flags.values_mut())
        .chain(fields.values_mut())
    }
}

//! Flags and names that follow from the shape of a tree, the same way in every language.

use compact_str::CompactString;

use super::{Node, Tree, names};
use crate::checkset::{Field, Flag, Role};

/// What a node stands within.
#[derive(Clone, Copy, Default)]
struct Scope {
    in_function: bool,
    in_type: bool,
    /// The nearest declaration around it is a class or the like.
    is_member: bool,
    /// Within a type that is not public itself.
    is_hidden: bool,
}

pub(super) fn is_declaration(role: Role) -> bool {
    use Role::*;
    matches!(
        role,
        Function
            | Class
            | Interface
            | Enum
            | EnumMember
            | TypeAlias
            | Module
            | Impl
            | Variable
            | Property
    )
}

/// Flags the declaration that starts on the line of each of these offsets.
pub(super) fn documented(tree: &mut Tree, text: &str, offsets: &[usize]) {
    for &offset in offsets {
        let first = tree.nodes.partition_point(|node| node.span.start < offset);
        let following = tree.nodes.iter_mut().skip(first.max(1));
        for node in following.take(MOST_WRAPPERS + 1) {
            let between = text.get(offset..node.span.start).unwrap_or_default();
            if between.len() > LONGEST_PREFIX || between.contains(['\n', '{', '(']) {
                break;
            }
            let may_be = is_declaration(node.role)
                || matches!(node.role, Role::Pair | Role::Export | Role::Assignment);
            node.flags.set_if(Flag::Documented, may_be);
            if !matches!(node.role, Role::Export | Role::Assignment | Role::Block) {
                break;
            }
        }
    }
}

/// The most nodes that start with a declaration and hold it, as `export` does.
const MOST_WRAPPERS: usize = 2;
/// The most bytes of keywords that stand between a doc comment and what it describes.
const LONGEST_PREFIX: usize = 64;

/// A block whose statements could not be read still has them.
pub(super) fn not_empty_if_unparsed(tree: &mut Tree) {
    for node in tree
        .nodes
        .iter_mut()
        .filter(|node| node.flags.has(Flag::Empty))
    {
        let next = tree
            .unparsed
            .partition_point(|span| span.end <= node.span.start);
        if tree
            .unparsed
            .get(next)
            .is_some_and(|span| span.start < node.span.end)
        {
            node.flags.clear(Flag::Empty);
        }
    }
}

pub(super) fn flags(tree: &mut Tree, exported: &[CompactString]) {
    from_children(&mut tree.nodes);
    let mut scopes = vec![Scope::default(); tree.nodes.len()];
    let mut last_signature = None;
    for index in 1..tree.nodes.len() {
        let (before, rest) = tree.nodes.split_at_mut(index);
        let node = &mut rest[0];
        let parent = &before[node.parent as usize];
        let scope = scopes[node.parent as usize];
        if matches!(node.role, Role::Function | Role::Class) {
            take_bound_name(node, parent);
        }
        from_scope(node, parent, scope, exported);
        scopes[index] = scope.within(node);
        if node.role == Role::Function {
            last_signature = share_overload_doc(tree, index, last_signature);
        }
    }
}

fn from_children(nodes: &mut [Node]) {
    let mut is_computed = vec![false; nodes.len()];
    for index in (1..nodes.len()).rev() {
        let (before, rest) = nodes.split_at_mut(index);
        let node = &mut rest[0];
        let has_children = node.end as usize > index + 1;
        if node.role == Role::Argument {
            node.flags
                .set_if(Flag::Literal, has_children && !is_computed[index]);
        }
        if is_computed[index] || !may_be_literal(node) {
            is_computed[node.parent as usize] = true;
        }
        let parent = &mut before[node.parent as usize];
        match (parent.role, node.field) {
            (Role::Function, Some(Field::ReturnType))
            | (
                Role::Parameter | Role::Variable | Role::Property | Role::Catch,
                Some(Field::Annotation),
            ) => {
                parent.flags.set(Flag::Typed);
            }
            (Role::Function | Role::Catch | Role::Finally, Some(Field::Body)) => {
                let is_empty = node.role == Role::Block && node.flags.has(Flag::Empty);
                parent.flags.set_if(Flag::Empty, is_empty);
            }
            (Role::Parameter, Some(Field::Value)) => parent.flags.set(Flag::Optional),
            _ => {}
        }
    }
}

fn may_be_literal(node: &Node) -> bool {
    use Role::*;
    match node.role {
        String => !node.flags.has(Flag::Interpolated),
        Number | Boolean | Null | Regex | Unary | Binary | Array | Object | Pair | Type => true,
        _ => false,
    }
}

fn take_bound_name(node: &mut Node, parent: &Node) {
    let binds = matches!(
        parent.role,
        Role::Variable | Role::Property | Role::Pair | Role::Assignment
    );
    let is_element = parent.name.ends_with(names::ELEMENT);
    if binds
        && !is_element
        && node.field == Some(Field::Value)
        && !parent.flags.has(Flag::Destructured)
    {
        if node.name.is_empty() {
            node.name = parent.name.rsplit('.').next().unwrap_or_default().into();
            if parent.role != Role::Assignment {
                node.focus = parent.focus.clone();
            }
        }
        for flag in [
            Flag::Public,
            Flag::Private,
            Flag::Protected,
            Flag::Static,
            Flag::Documented,
        ] {
            node.flags.set_if(flag, parent.flags.has(flag));
        }
    }
    node.flags.set_if(Flag::Anonymous, node.name.is_empty());
}

fn from_scope(node: &mut Node, parent: &Node, scope: Scope, exported: &[CompactString]) {
    let is_top_level = !scope.in_function && !scope.in_type;
    node.flags.set_if(Flag::TopLevel, is_top_level);
    node.flags.set_if(Flag::Local, scope.in_function);
    if !matches!(node.role, Role::Call | Role::New | Role::Macro) {
        node.flags.clear(Flag::Discarded);
    }
    let holds_value = matches!(node.role, Role::Variable | Role::Property | Role::Parameter);
    if holds_value && node.flags.has(Flag::Final) {
        node.flags.clear(Flag::Final);
        node.flags.set(Flag::Constant);
    }
    if !is_declaration(node.role) {
        return;
    }
    if node.role == Role::Function && scope.is_member && !node.flags.has(Flag::Lambda) {
        node.flags.set(Flag::Method);
    }
    let is_listed =
        is_top_level && !node.flags.has(Flag::Method) && exported.binary_search(&node.name).is_ok();
    node.flags
        .set_if(Flag::Public, parent.role == Role::Export || is_listed);
    if scope.in_function && !scope.is_member {
        node.flags.clear(Flag::Private);
    }
    if scope.in_function || scope.is_hidden {
        node.flags.clear(Flag::Public);
    }
}

/// The doc comment of a signature also serves the overloads that follow it. Returns this function
/// if it is such a signature.
fn share_overload_doc(tree: &mut Tree, index: usize, signature: Option<usize>) -> Option<usize> {
    if let Some(signature) = signature {
        let next = tree.nodes[signature].end as usize;
        // At most an `export` stands between the two.
        if (next..=next + 1).contains(&index)
            && tree.nodes[signature].name == tree.nodes[index].name
        {
            tree.nodes[index].flags.set(Flag::Documented);
        }
    }
    let is_signature = tree.nodes[index].flags.has(Flag::Documented)
        && !tree
            .children(index)
            .any(|child| tree.nodes[child].field == Some(Field::Body));
    is_signature.then_some(index)
}

impl Scope {
    fn within(self, node: &Node) -> Scope {
        match node.role {
            Role::Function => Scope {
                in_function: true,
                is_member: false,
                ..self
            },
            Role::Impl => Scope {
                in_type: true,
                is_member: true,
                ..self
            },
            Role::Class | Role::Interface | Role::Enum => Scope {
                in_type: true,
                is_member: true,
                is_hidden: !node.flags.has(Flag::Public),
                ..self
            },
            Role::Property => Scope {
                is_member: false,
                ..self
            },
            _ => self,
        }
    }
}

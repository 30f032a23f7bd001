//! The simple commands in a shell script, with their words unquoted.

use tree_sitter::{Node, Parser};

use crate::span::Span;

/// Stands in a word for what only running the script could tell.
pub(super) const UNKNOWN: char = '\u{FFFC}';

/// Quotes and substitutions are read no deeper within one word.
const DEEPEST_WORD: usize = 16;

pub(super) struct Simple {
    pub span: Span,
    /// `NAME=value` before the program.
    pub assignments: Vec<String>,
    pub words: Vec<String>,
    /// A here-document or a here-string.
    pub input: Option<String>,
}

/// Every simple command wherever it stands, and whether all of the script could be read.
pub(super) fn commands(script: &str) -> (Vec<Simple>, bool) {
    let mut parser = Parser::new();
    let tree = parser
        .set_language(&tree_sitter_bash::LANGUAGE.into())
        .ok()
        .and_then(|()| parser.parse(script, None));
    let Some(tree) = tree else {
        return (Vec::new(), false);
    };
    let mut commands = Vec::new();
    // Each node, with the redirections that apply to it.
    let mut pending = vec![(tree.root_node(), Vec::new())];
    while let Some((node, mut redirects)) = pending.pop() {
        let inner = children(node);
        if matches!(
            node.kind(),
            "command" | "declaration_command" | "unset_command"
        ) {
            commands.push(simple(node, &redirects, script));
            redirects.clear();
        }
        // The grammar hangs a redirection on a whole list, where it belongs to the last command.
        let redirected = match node.kind() {
            "redirected_statement" => {
                redirects.extend(inner.iter().skip(1));
                inner.first().copied()
            }
            "list" | "pipeline" | "negated_command" => inner.last().copied(),
            _ => None,
        };
        let with_redirects = |child| {
            (
                child,
                if Some(child) == redirected {
                    redirects.clone()
                } else {
                    Vec::new()
                },
            )
        };
        pending.extend(inner.into_iter().rev().map(with_redirects));
    }
    (commands, !tree.root_node().has_error())
}

fn children(node: Node) -> Vec<Node> {
    node.children(&mut node.walk()).collect()
}

fn source<'s>(node: Node, script: &'s str) -> &'s str {
    script.get(node.byte_range()).unwrap_or_default()
}

fn simple(node: Node, redirects: &[Node], script: &str) -> Simple {
    let mut simple = Simple {
        span: (&node.byte_range()).into(),
        assignments: Vec::new(),
        words: Vec::new(),
        input: None,
    };
    let text = |node| value(node, script, DEEPEST_WORD);
    for child in children(node).into_iter().chain(redirects.iter().copied()) {
        let fields = |name| {
            child
                .children_by_field_name(name, &mut child.walk())
                .collect::<Vec<_>>()
                .into_iter()
                .map(text)
        };
        match child.kind() {
            "comment" => {}
            "variable_assignment" if simple.words.is_empty() => {
                simple.assignments.push(text(child))
            }
            // Arguments that follow a redirection are parsed as more of its destination.
            "file_redirect" => simple.words.extend(fields("destination").skip(1)),
            "heredoc_redirect" => {
                // The grammar drops a lone `-` that stands just before a here-document.
                let gap = Span::new(node.end_byte(), child.start_byte()).of(script);
                let is_dropped = gap.trim() == "-" || source(child, script).starts_with('-');
                simple.words.extend(is_dropped.then(|| "-".to_owned()));
                simple.words.extend(fields("argument"));
                simple.input = here_document(child, script);
            }
            "herestring_redirect" => simple.input = children(child).pop().map(text),
            _ => simple.words.push(text(child)),
        }
    }
    simple
}

fn here_document(redirect: Node, script: &str) -> Option<String> {
    let parts = children(redirect);
    let part = |kind| {
        parts
            .iter()
            .find(|part| part.kind() == kind)
            .map(|&part| source(part, script))
    };
    let is_quoted = part("heredoc_start")?.contains(['\'', '"', '\\']);
    let body = part("heredoc_body")?.trim_end_matches('\n');
    Some(if is_quoted {
        body.to_owned()
    } else {
        body.replace('$', &UNKNOWN.to_string())
    })
}

/// What a word comes to.
fn value(node: Node, script: &str, depth_left: usize) -> String {
    let text = source(node, script);
    let inner = |open: usize| {
        text.get(open..text.len().saturating_sub(1))
            .unwrap_or_default()
    };
    let Some(depth_left) = depth_left.checked_sub(1) else {
        return UNKNOWN.into();
    };
    match node.kind() {
        "raw_string" => inner(1).to_owned(),
        "ansi_c_string" => unescaped(&inner(2).replace("\\n", "\n"), |_| true),
        "string" => {
            let (mut whole, mut at) = (String::new(), node.start_byte() + 1);
            let literal = |start: usize, end: usize| {
                unescaped(Span::new(start, end).of(script), |c| "\"\\$`\n".contains(c))
            };
            for part in children(node)
                .into_iter()
                .filter(|part| part.is_named() && part.kind() != "string_content")
            {
                whole += &literal(at, part.start_byte());
                whole += &value(part, script, depth_left);
                at = part.end_byte();
            }
            whole + &literal(at, node.end_byte() - 1)
        }
        "command_name" | "concatenation" | "variable_assignment" => children(node)
            .into_iter()
            .map(|part| value(part, script, depth_left))
            .collect(),
        "command_substitution" => printed_document(node, script).unwrap_or_else(|| UNKNOWN.into()),
        // The name is kept, so that a rule can speak of `$HOME`.
        "simple_expansion" | "expansion" => {
            format!("{UNKNOWN}{}", text.replace(['$', '{', '}'], ""))
        }
        "process_substitution" | "arithmetic_expansion" => UNKNOWN.into(),
        _ => unescaped(text, |_| true),
    }
}

/// The text of `$(cat <<'EOF' … EOF)`, which is how a long message is passed.
fn printed_document(substitution: Node, script: &str) -> Option<String> {
    let statement = substitution
        .named_child(0)
        .filter(|_| substitution.named_child_count() == 1)?;
    match children(statement)[..] {
        [program, redirect] if source(program, script) == "cat" => here_document(redirect, script),
        _ => None,
    }
}

fn unescaped(text: &str, is_escapable: fn(char) -> bool) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match chars.next_if(|&next| c == '\\' && is_escapable(next)) {
            Some('\n') => {}
            escaped => plain.push(escaped.unwrap_or(c)),
        }
    }
    plain
}

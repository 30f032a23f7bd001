//! The simple commands in a shell script, with their words unquoted.

use tree_sitter::{Node, Parser};

use crate::span::Span;

/// Stands in a word for what only running the script could tell.
pub(super) const UNKNOWN: char = '\u{FFFC}';

/// Quotes and substitutions are read no deeper within one word.
const DEEPEST_WORD: usize = 16;

/// A `cd` within one of these ends with it.
const SUBSHELLS: [&str; 3] = ["subshell", "command_substitution", "process_substitution"];

pub(super) struct Simple {
    pub span: Span,
    /// `NAME=value` before the program.
    pub assignments: Vec<String>,
    pub words: Vec<String>,
    /// A here-document or a here-string.
    pub input: Option<String>,
    pub surroundings: Surroundings,
}

/// What decides the files that a command reaches, beside its words.
#[derive(Clone, Default)]
pub(super) struct Surroundings {
    /// Each operator, such as `>>` or `2>`, with its file.
    pub redirections: Vec<(String, String)>,
    /// Where the command starts, to where the shell that it runs in ends.
    pub shell: std::ops::Range<usize>,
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
    // Each node, with the redirections that apply to it and the end of its shell.
    let mut pending = vec![(tree.root_node(), Vec::new(), usize::MAX)];
    while let Some((node, mut redirects, mut shell_end)) = pending.pop() {
        let inner = children(node);
        if SUBSHELLS.contains(&node.kind()) {
            shell_end = node.end_byte();
        }
        if matches!(
            node.kind(),
            "command" | "declaration_command" | "unset_command"
        ) {
            commands.push(simple(node, &redirects, shell_end, script));
            redirects.clear();
        }
        // The grammar hangs a redirection on a whole list, where it belongs to the last command.
        let redirected = match node.kind() {
            "redirected_statement" => {
                let body = node.child_by_field_name("body");
                redirects.extend(inner.iter().filter(|&&child| Some(child) != body));
                body
            }
            "list" | "pipeline" | "negated_command" => inner.last().copied(),
            _ => None,
        };
        if redirected.is_none() && !redirects.is_empty() {
            commands.push(bare_redirection(node, &redirects, shell_end, script));
        }
        let with_redirects = |child| {
            (
                child,
                if Some(child) == redirected {
                    redirects.clone()
                } else {
                    Vec::new()
                },
                shell_end,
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

/// The redirections of a group, a loop or nothing at all, as those of the command that does nothing.
fn bare_redirection(node: Node, redirects: &[Node], shell_end: usize, script: &str) -> Simple {
    Simple {
        span: (&node.byte_range()).into(),
        assignments: Vec::new(),
        words: vec![":".to_owned()],
        input: None,
        surroundings: Surroundings {
            redirections: redirections(redirects, script),
            shell: node.start_byte()..shell_end,
        },
    }
}

fn redirections(nodes: &[Node], script: &str) -> Vec<(String, String)> {
    // What follows `<<EOF` on its line is parsed as a part of the here-document.
    let parts = nodes.iter().flat_map(|&node| match node.kind() {
        "heredoc_redirect" => children(node),
        _ => vec![node],
    });
    let read = |redirect: Node| {
        let file = redirect.child_by_field_name("destination")?;
        let operator = Span::new(redirect.start_byte(), file.start_byte()).of(script);
        Some((
            operator.trim().to_owned(),
            value(file, script, DEEPEST_WORD),
        ))
    };
    parts.filter_map(read).collect()
}

fn simple(node: Node, redirects: &[Node], shell_end: usize, script: &str) -> Simple {
    let parts = [&children(node), redirects].concat();
    let mut simple = Simple {
        span: (&node.byte_range()).into(),
        assignments: Vec::new(),
        words: Vec::new(),
        input: None,
        surroundings: Surroundings {
            redirections: redirections(&parts, script),
            shell: node.start_byte()..shell_end,
        },
    };
    let text = |node| value(node, script, DEEPEST_WORD);
    for child in parts {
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

//! `command` checks. A shell line is parsed, never searched: what is quoted is data.

mod files;
mod git;
mod invocation;
mod parse;
mod programs;

use crate::InvalidCheck;
use crate::checkset::CommandRule;
use crate::regexes::Regexes;
use crate::rules::{Breach, Place};
use crate::span::Span;
pub use files::{FileUse, Usage, file_uses};
use invocation::{Argument, Invocation};
use parse::Surroundings;
use programs::{INTERPRETERS, SHELLS, WRAPPERS};

/// Commands within commands are followed this deep.
const DEEPEST: usize = 12;
/// In bytes. A tree takes hundreds of times the memory of its text.
const LONGEST: usize = 1 << 20;

/// Why a command is skipped that is within the limits.
pub const NOT_SHELL: &str =
    "the command is judged in part: some of it could not be parsed as shell";

/// A shell line that is parsed once, to be tried against many rules.
pub struct ShellLine {
    pub text: String,
    script: Script,
}

impl ShellLine {
    pub fn new(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            script: Script::parse(text),
        }
    }

    pub fn breaks(&self, rule: &CommandRule) -> bool {
        let breaches = self.script.breaches(rule, &Regexes::default());
        breaches.is_ok_and(|it| !it.is_empty())
    }
}

/// Every program that a shell line would run.
pub(crate) struct Script {
    /// Each after the one that runs it.
    commands: Vec<Command>,
    /// Why some of it could not be judged.
    pub unread: Option<&'static str>,
}

struct Command {
    invocation: Invocation,
    /// Of the outermost command that it is within.
    span: Span,
    /// The index of the command that runs it.
    wrapper: Option<usize>,
    input: Option<String>,
    surroundings: Surroundings,
}

/// Where a command is found.
#[derive(Clone, Copy, Default)]
struct Within {
    wrapper: Option<usize>,
    depth: usize,
}

impl Script {
    pub fn parse(line: &str) -> Self {
        let mut script = Self {
            commands: Vec::new(),
            unread: None,
        };
        script.add_script(line, Within::default());
        script
    }

    fn add_script(&mut self, source: &str, within: Within) {
        if source.len() > LONGEST {
            self.unread = Some("the command is not judged: it is longer than 1 MiB");
            return;
        }
        let (commands, is_complete) = parse::commands(source);
        if !is_complete {
            self.unread.get_or_insert(NOT_SHELL);
        }
        for simple in commands {
            let span = within
                .wrapper
                .map_or(simple.span, |wrapper| self.commands[wrapper].span);
            self.add(
                &simple.words,
                simple.assignments,
                simple.input,
                simple.surroundings,
                span,
                within,
            );
        }
    }

    fn add(
        &mut self,
        words: &[String],
        mut assignments: Vec<String>,
        input: Option<String>,
        surroundings: Surroundings,
        span: Span,
        within: Within,
    ) {
        if within.depth > DEEPEST {
            self.unread =
                Some("the command is judged in part: it runs other commands too many levels deep");
            return;
        }
        let (assigned, words) =
            words.split_at(words.iter().take_while(|word| is_assignment(word)).count());
        let Some(mut invocation) = Invocation::new(words) else {
            return;
        };
        assignments.extend_from_slice(assigned);
        invocation.implied = [invocation.implied_by_refspecs(), assignments.clone()].concat();
        let inner = run_by(&invocation, words, input.as_deref());
        self.commands.push(Command {
            invocation,
            span,
            wrapper: within.wrapper,
            input: input.clone(),
            surroundings,
        });
        let within = Within {
            wrapper: Some(self.commands.len() - 1),
            depth: within.depth + 1,
        };
        match inner {
            Some(Inner::Words(words)) => self.add(
                &words,
                assignments,
                input,
                Surroundings::default(),
                span,
                within,
            ),
            Some(Inner::Script(source)) => self.add_script(&source, within),
            None => {}
        }
    }

    pub fn breaches(
        &self,
        rule: &CommandRule,
        regexes: &Regexes,
    ) -> Result<Vec<Breach>, InvalidCheck> {
        let mut breaches = Vec::new();
        let mut is_allowed: Vec<bool> = Vec::new();
        for command in &self.commands {
            let fits = |pattern| command.invocation.fits(pattern);
            let is_spared = rule.allow.iter().any(fits)
                || command.wrapper.is_some_and(|wrapper| is_allowed[wrapper]);
            is_allowed.push(is_spared);
            let breach = Breach {
                place: Some(Place {
                    focus: command.span,
                    span: command.span,
                }),
                ..Breach::default()
            };
            if !is_spared && rule.forbid.iter().any(fits) {
                breaches.push(breach);
            } else if let Some((pattern, name)) =
                rule.branch.as_ref().zip(command.invocation.new_branch())
                && !regexes.is_match(pattern, name)?
            {
                breaches.push(Breach {
                    detail: Some(format!("the branch would be named `{name}`")),
                    ..breach
                });
            }
        }
        Ok(breaches)
    }

    pub fn commit_messages(&self) -> impl Iterator<Item = String> {
        self.commands
            .iter()
            .filter_map(|command| command.invocation.commit_message(command.input.as_deref()))
    }
}

fn is_assignment(word: &str) -> bool {
    word.split_once('=').is_some_and(|(name, _)| {
        !name.is_empty()
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    })
}

/// What a command runs in its turn.
enum Inner {
    Words(Vec<String>),
    Script(String),
}

fn run_by(invocation: &Invocation, words: &[String], input: Option<&str>) -> Option<Inner> {
    let name = invocation.name();
    let first_operand = invocation.operands().next().map(|(at, _)| at);
    let own_options = &invocation.arguments[..first_operand.unwrap_or(invocation.arguments.len())];
    let own_option = |is_it: &dyn Fn(&str) -> bool| {
        own_options
            .iter()
            .find(|(_, argument)| matches!(argument, Argument::Option { name, .. } if is_it(name)))
    };
    let from_first_operand = || Some(&words[invocation.arguments[first_operand?].0..]);
    let as_file = || {
        let (file, arguments) = from_first_operand()?.split_first()?;
        let path = if file.contains('/') {
            file.clone()
        } else {
            format!("./{file}")
        };
        Some(Inner::Words([&[path], arguments].concat()))
    };
    if name == "eval" {
        Some(Inner::Script(words[1..].join(" ")))
    } else if name == "find" {
        let start = words
            .iter()
            .position(|word| matches!(word.as_str(), "-exec" | "-execdir" | "-ok"))?
            + 1;
        Some(Inner::Words(
            words[start..]
                .iter()
                .take_while(|word| !matches!(word.as_str(), ";" | "+"))
                .cloned()
                .collect(),
        ))
    } else if SHELLS.contains(&name) {
        let has = |letter: char| {
            own_option(&|option| !option.starts_with("--") && option.contains(letter)).is_some()
        };
        match () {
            () if has('n') => None,
            () if has('c') => Some(Inner::Script(from_first_operand()?.first()?.clone())),
            () => as_file().or_else(|| Some(Inner::Script(input?.to_owned()))),
        }
    } else if let Some((
        at,
        Argument::Option {
            value: Some(module),
            ..
        },
    )) = own_option(&|option| name == "python" && option == "-m")
    {
        let arguments = words
            .get(at + if words[*at] == "-m" { 2 } else { 1 }..)
            .unwrap_or_default();
        Some(Inner::Words(
            [std::slice::from_ref(module), arguments].concat(),
        ))
    } else if INTERPRETERS.contains(&name) {
        own_option(&|option| matches!(option, "-c" | "-e" | "-p" | "--check"))
            .is_none()
            .then(as_file)?
    } else {
        wrapped(invocation, words).map(Inner::Words)
    }
}

fn wrapped(invocation: &Invocation, words: &[String]) -> Option<Vec<String>> {
    WRAPPERS.iter().find_map(|wrapper| {
        let mut own = wrapper.run.split(' ');
        let mut operands = invocation.operands();
        let is_it = own.next() == Some(invocation.name())
            && own.all(|word| operands.next().is_some_and(|(_, operand)| operand == word));
        let (at, _) = operands.nth(wrapper.operands).filter(|_| is_it)?;
        let (before, inner) = words.split_at(invocation.arguments[at].0);
        if before
            .iter()
            .any(|word| wrapper.unless.contains(&word.as_str()))
        {
            return None;
        }
        let mut inner = inner.to_vec();
        // `npx tool@2` runs `tool`.
        if let Some(version) = inner[0].rfind('@').filter(|&at| at > 0) {
            inner[0].truncate(version);
        }
        Some(inner)
    })
}

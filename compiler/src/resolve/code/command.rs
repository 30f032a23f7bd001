//! Bans on shell commands and their options.

use holdto_engine::checkset::{CommandPattern, CommandRule, Matcher, Role, Rule};

use super::Cited;
use crate::resolve::draft::Certainty;
use crate::resolve::matchers::{command, node};
use crate::resolve::{Draft, Variant};
use crate::rulesets::{Hint, rulesets};
use crate::shape;
use crate::tokens::Kind;

impl Cited<'_> {
    pub(super) fn is_command(&self) -> bool {
        let code = self.code();
        let program = |line: &str| line.split(' ').next().unwrap_or_default().to_owned();
        let could_run = code.starts_with(|c: char| c.is_ascii_lowercase() || c == '.')
            && !code.contains(['(', '=', ';'])
            && !rulesets().shapes.keywords.has(&program(code));
        let beside_one = self.alternative().is_some_and(|other| {
            shape::is_command(other) && !shape::is_path(code)
                || other.contains(' ')
                    && code.contains(' ')
                    && program(other) == program(code)
                    && !other.contains('(')
                    && !code.starts_with("import ")
                    && !code.starts_with("from ")
        });
        let is_prose = self.token.kind == Kind::Quoted
            && rulesets().shapes.wordlike_programs.has(&program(code));
        match self.hint {
            None if is_prose => false,
            Some(Hint::Import | Hint::Type | Hint::Method) => false,
            Some(Hint::Keyword) if code == "go" => false,
            Some(Hint::File) => shape::is_command(code) && code.contains('/'),
            hint => {
                shape::is_command(code)
                    || could_run
                        && (hint == Some(Hint::Command)
                            || beside_one
                            || hint == Some(Hint::Call) && code.contains('-'))
            }
        }
    }

    /// A long option is its own name; a short one means something else to every program.
    pub(super) fn flag_ban(&self) -> Option<Draft> {
        let code = self.code();
        let is_own_name = code.starts_with("--") && code[2..].contains('-') && !code.contains(' ');
        let programs = self
            .clause
            .setting
            .frames
            .iter()
            .flat_map(|frame| frame.tokens.iter().chain(&frame.label))
            .chain(self.clause.setting.antecedent);
        let program = programs
            .filter(|token| token.is_code() && shape::is_command(&token.text))
            .map(|token| command(&token.text).run)
            .next();
        let pattern = CommandPattern {
            run: is_own_name.then(|| "*".to_owned()).or(program)?,
            ..command(&format!("x {code}"))
        };
        let rule = Rule::Command(CommandRule {
            forbid: vec![pattern],
            ..CommandRule::default()
        });
        Some(self.named(
            "command with ",
            Certainty::Plain,
            vec![Variant::anywhere(rule)],
        ))
    }

    pub(super) fn command_ban(&self) -> Draft {
        let mut pattern = command(self.code());
        // The replacement may wrap the banned command (`uv run pytest`), or only add to it.
        let replacement = self
            .alternative()
            .filter(|other| shape::is_command(other))
            .map(command)
            .filter(|other| *other != pattern);
        // In "`uv run python tool.py`, never `python`", what follows the program is a sample.
        let replacement =
            replacement.map(
                |other| match other.run.find(&format!(" {} ", pattern.run)) {
                    Some(at) => command(&other.run[..=at + pattern.run.len()]),
                    None => other,
                },
            );
        let extends = |longer: &CommandPattern, shorter: &CommandPattern| {
            format!("{} ", longer.run).starts_with(&format!("{} ", shorter.run))
                && shorter.with.iter().all(|word| longer.with.contains(word))
        };
        let says = |words: &[&str]| {
            self.clause
                .tokens
                .iter()
                .any(|it| words.contains(&it.text.as_str()))
        };
        let program = pattern.run.split(' ').next().unwrap_or_default();
        let is_known = rulesets().shapes.programs.has(program);
        pattern.exact = replacement
            .as_ref()
            .is_some_and(|other| extends(other, &pattern))
            || says(&["bare"]) && (pattern.run.contains(' ') || !is_known);
        let mut allow: Vec<_> = replacement
            .filter(|other| !extends(&pattern, other))
            .into_iter()
            .collect();
        // "The system `python`" is not the one that the project's runner starts.
        if allow.is_empty() && says(&["bare", "system"]) {
            allow.push(command("uv|poetry|pdm|pipenv|hatch|pixi run"));
        }
        let mut variants = Vec::new();
        let writes_scripts = self
            .clause
            .setting
            .facts
            .languages()
            .iter()
            .any(|name| name == "shell")
            && self.hint != Some(Hint::Command)
            && !is_developer_tool(&pattern.run);
        let program = pattern.run.split(' ').next().unwrap_or_default();
        if self.is_about_shell() || writes_scripts || rulesets().shapes.builtins.has(program) {
            variants.push(Variant::ban(in_scripts(&pattern), &["shell"]));
        }
        if variants.is_empty() || self.hint == Some(Hint::Command) || is_known {
            // In a project with a `package.json`, "run `dev`" means its script.
            let languages = self.clause.setting.facts.languages();
            let is_script = !is_known
                && !self.code().contains([' ', '/', '.'])
                && languages.iter().any(|it| it == "typescript");
            let script =
                is_script.then(|| command(&format!("npm|pnpm|yarn|bun run {}", self.code())));
            variants.push(Variant::anywhere(Rule::Command(CommandRule {
                forbid: [pattern].into_iter().chain(script).collect(),
                allow,
                branch: None,
            })));
        }
        let certainty = if is_known || self.code().contains([' ', '/', '-']) {
            Certainty::Distinct
        } else {
            Certainty::Plain
        };
        self.named("command ", certainty, variants)
    }
}

/// A rule on these is for whoever works on the project; its scripts may still need them.
fn is_developer_tool(run: &str) -> bool {
    matches!(
        run.split(' ').next(),
        Some("git" | "gh" | "make" | "sudo" | "rm")
    )
}

/// The command as a call in a shell script, perhaps behind `sudo`.
fn in_scripts(pattern: &CommandPattern) -> Matcher {
    let mut words = pattern
        .run
        .split(' ')
        .map(str::to_owned)
        .chain(pattern.with.iter().cloned());
    let argument = |word: String| {
        node(
            &[Role::Argument],
            &word.split('|').map(str::to_owned).collect::<Vec<_>>(),
        )
    };
    let program = words.next().unwrap_or_default();
    let direct = Matcher {
        child: words.map(argument).collect(),
        ..node(&[Role::Call], std::slice::from_ref(&program))
    };
    let mut elevated = Matcher {
        name: vec!["sudo".to_owned()],
        ..direct.clone()
    };
    elevated.child.push(Matcher {
        position: Some(1),
        ..argument(program)
    });
    Matcher {
        any: vec![direct, elevated],
        ..Matcher::default()
    }
}

//! holdto's lines in the shell script of a git hook.

use std::ops::Range;

pub const SHEBANG: &str = "#!/bin/sh\n";
const BEGIN: &str = "# >>> holdto; `holdto init --remove` takes this out\n";
const END: &str = "# <<< holdto\n";
const WARNING: &str = r#"echo "holdto is not on the PATH, so nothing was checked" >&2"#;

/// The ending of a hook that had to be moved aside, and that holdto's script runs first.
pub const KEPT: &str = ".kept";

/// `pre-merge-commit` is not among them: a merge that git made alone adds nothing to judge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GitHook {
    PreCommit,
    CommitMsg,
}

impl GitHook {
    pub const ALL: [Self; 2] = [Self::PreCommit, Self::CommitMsg];

    pub fn name(self) -> &'static str {
        match self {
            Self::PreCommit => "pre-commit",
            Self::CommitMsg => "commit-msg",
        }
    }

    /// Lines of shell that may also be joined with spaces. `argument` stands for the hook's first.
    pub fn lines(self, argument: &str) -> [String; 3] {
        let command = match self {
            Self::PreCommit => "holdto gate".to_owned(),
            Self::CommitMsg => {
                format!("holdto check --severity blocking --commit-msg \"{argument}\"")
            }
        };
        [
            "if command -v holdto >/dev/null;".to_owned(),
            format!("then {command} || exit;"),
            format!("else {WARNING}; fi"),
        ]
    }
}

/// What a block does before it runs holdto.
pub const AFTER_OTHERS: &str = "(exit $?) || exit\n";
pub const RUN_KEPT: &str = "if [ -x \"$0.kept\" ]; then \"$0.kept\" \"$@\" || exit; fi\n";
/// For a folder of hooks that other repositories share.
const ONLY_IF_ADOPTED: &str = "! [ -d .holdto ] ||\n";

pub fn body(hook: GitHook, is_shared: bool) -> String {
    let guard = if is_shared { ONLY_IF_ADOPTED } else { "" };
    format!("{guard}{}\n", hook.lines("$1").join("\n"))
}

/// A whole script that runs the hook that was moved aside, and then holdto.
pub fn wrapper(body: &str) -> String {
    format!("{SHEBANG}{BEGIN}{RUN_KEPT}{body}{END}")
}

/// Whether lines of `sh` can be added to it. Git gives a script with no shebang to `sh`.
pub fn is_shell(script: &str) -> bool {
    let Some(shebang) = script
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("#!"))
    else {
        return !script.contains('\0');
    };
    let mut programs = shebang
        .split_whitespace()
        .filter_map(|word| word.rsplit('/').next());
    programs.any(|name| matches!(name, "sh" | "bash" | "dash" | "zsh" | "ksh"))
}

/// holdto comes last, after any formatter, unless the script might end before it gets there.
pub fn with_block(script: &str, body: &str) -> String {
    if let Some(place) = block(script) {
        let inner = &script[place.start + BEGIN.len()..];
        let lead = [AFTER_OTHERS, RUN_KEPT]
            .into_iter()
            .find(|it| inner.starts_with(it))
            .unwrap_or_default();
        let (before, after) = (&script[..place.start], &script[place.end..]);
        if !ends_for_sure(before) {
            return format!("{before}{BEGIN}{lead}{body}{END}{after}");
        }
    }
    let script = without_block(script);
    let first_line = script
        .split_inclusive('\n')
        .next()
        .filter(|line| line.starts_with("#!"));
    let (head, rest) = script.split_at(first_line.map_or(0, str::len));
    let ended = |text: &str| {
        if text.is_empty() || text.ends_with('\n') {
            text.to_owned()
        } else {
            format!("{text}\n")
        }
    };
    if rest.trim().is_empty() || may_end_early(rest) {
        format!("{}{BEGIN}{body}{END}{rest}", ended(head))
    } else {
        format!("{}{BEGIN}{AFTER_OTHERS}{body}{END}", ended(&script))
    }
}

pub fn without_block(script: &str) -> String {
    block(script).map_or_else(
        || script.to_owned(),
        |it| [&script[..it.start], &script[it.end..]].concat(),
    )
}

/// What stands before holdto's block, and what is in it.
pub fn split(script: &str) -> Option<(&str, &str)> {
    let place = block(script)?;
    Some((
        &script[..place.start],
        &script[place.start + BEGIN.len()..place.end - END.len()],
    ))
}

/// Whether a script holds nothing but holdto's block.
pub fn is_all_ours(script: &str) -> bool {
    block(script).is_some() && ["", SHEBANG].contains(&without_block(script).as_str())
}

fn block(script: &str) -> Option<Range<usize>> {
    let start = script.find(BEGIN)?;
    Some(start..start + script[start..].find(END)? + END.len())
}

fn may_end_early(script: &str) -> bool {
    let mut code = script
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with('#'));
    code.any(|line| {
        let mut words =
            line.split(|letter: char| letter.is_whitespace() || ";&|(){}".contains(letter));
        line.starts_with(". ")
            || words.any(|word| matches!(word, "exit" | "exec" | "source" | "cd"))
    })
}

/// Whether a script has an `exit` or an `exec` that no condition stands in front of.
pub fn ends_for_sure(script: &str) -> bool {
    script
        .lines()
        .any(|line| match line.split_once(' ').unwrap_or((line, "")) {
            ("exit", _) => true,
            ("exec", rest) => {
                !rest.starts_with(|first: char| first.is_ascii_digit() || "<>&".contains(first))
            }
            _ => false,
        })
}

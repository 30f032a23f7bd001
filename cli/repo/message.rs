//! A commit message, as git will store it.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};

use super::Git;

const LARGEST_MIB: u64 = 8;

const SCISSORS: &str = " ------------------------ >8 ------------------------";

/// What `core.commentChar = auto` chooses from.
const AUTOMATIC_MARKERS: [char; 10] = ['#', ';', '@', '!', '$', '%', '^', '&', '|', ':'];

/// Reads the file that git gives a `commit-msg` hook, or standard input for `-`.
pub fn read(file: &Path, git: Option<&Git>) -> Result<String> {
    let (mut bytes, most) = (Vec::new(), LARGEST_MIB << 20);
    let read = match file.to_str() {
        Some("-") => std::io::stdin().take(most + 1).read_to_end(&mut bytes),
        _ => std::fs::File::open(file).and_then(|it| it.take(most + 1).read_to_end(&mut bytes)),
    };
    read.with_context(|| format!("cannot read the commit message in {}", file.display()))?;
    if bytes.len() as u64 > most {
        // `git commit --verbose` puts a diff of any size below the scissors.
        let scissors = memchr::memmem::find(&bytes, SCISSORS.as_bytes()).with_context(|| {
            let file = file.display();
            format!("the commit message in {file} is larger than {LARGEST_MIB} MiB; shorten it")
        })?;
        bytes.truncate(scissors + SCISSORS.len());
    }
    let text =
        holdto_engine::decode(&bytes).with_context(|| format!("{} is not text", file.display()))?;

    let settings = git
        .map(|git| git.settings(r"^(core\.comment(char|string)|commit\.cleanup)$"))
        .unwrap_or_default();
    let setting = |prefix| {
        settings
            .iter()
            .rfind(|(name, _)| name.starts_with(prefix))
            .map(|(_, value)| value.as_str())
    };
    let marker = match setting("core.") {
        Some("auto") => automatic_marker(&text),
        marker => marker.unwrap_or("#"),
    };
    // Git tells its hooks that no editor ran, and then keeps lines that look like comments.
    let was_edited = std::env::var_os("GIT_EDITOR").is_none_or(|editor| editor != ":");
    let strips_comments = match setting("commit.") {
        Some("strip") => true,
        Some("whitespace" | "verbatim" | "scissors") => false,
        _ => was_edited,
    };
    Ok(cleaned(&text, marker, strips_comments))
}

/// Git's own comments come last, or start with the scissors line.
fn automatic_marker(text: &str) -> &str {
    let scissors = text.lines().find(|line| line.ends_with(SCISSORS));
    let comment = scissors
        .or_else(|| text.lines().next_back())
        .filter(|it| it.starts_with(AUTOMATIC_MARKERS));
    comment.and_then(|line| line.get(..1)).unwrap_or("#")
}

fn cleaned(text: &str, marker: &str, strips_comments: bool) -> String {
    let above_scissors = text
        .lines()
        .take_while(|line| line.strip_prefix(marker) != Some(SCISSORS));
    let kept = above_scissors.filter(|line| !(strips_comments && line.starts_with(marker)));
    let mut lines: Vec<_> = kept.map(str::trim_end).collect();
    lines.dedup_by(|line, previous| line.is_empty() && previous.is_empty());
    lines.join("\n").trim_matches('\n').to_owned()
}

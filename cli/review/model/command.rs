//! Runs the user's command once: a prompt in, its output back.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use holdto_process as group;

const MOST_OUTPUT: u64 = 1 << 20;
const PAUSE: Duration = Duration::from_millis(10);
const QUOTED_BYTES: usize = 200;

/// Its streams are files, so neither a command that reads nothing nor a server that it leaves
/// running can stall this.
pub fn ask(command: &str, prompt: &str, domain: &str, seconds: u32) -> Result<String> {
    let scratch = || tempfile::tempfile().context("cannot make a temporary file");
    let (mut input, output, errors) = (scratch()?, scratch()?, scratch()?);
    input.write_all(prompt.as_bytes())?;
    input.rewind()?;
    let interrupts = group::Interrupts::hold_back();
    let mut shell = group::shell(command);
    shell.env("HOLDTO_DOMAIN", domain).stdin(input);
    shell
        .stdout(output.try_clone()?)
        .stderr(errors.try_clone()?);
    let mut child = shell.spawn().context("cannot start a shell")?;
    let deadline = Instant::now() + Duration::from_secs(seconds.into());
    let is_over = |file: &File, most| file.metadata().is_ok_and(|it| it.len() > most);
    let is_flooding = || is_over(&output, MOST_OUTPUT) || is_over(&errors, 64 * MOST_OUTPUT);
    while !group::has_ended(&mut child) {
        if Instant::now() >= deadline || is_flooding() || interrupts.has_one() {
            group::kill(&mut child);
            child.wait()?;
            ensure!(!is_flooding(), "it printed too much, and was stopped");
            bail!("it gave no answer within {seconds} s, and was stopped; `--timeout` allows more");
        }
        std::thread::sleep(PAUSE);
    }
    let status = child.wait()?;
    ensure!(!is_flooding(), "it printed too much");
    let (output, errors) = (text_of(output)?, text_of(errors)?);
    let last = errors.trim().lines().next_back().unwrap_or(&output);
    ensure!(
        status.success(),
        "it failed ({status}), and printed {}",
        quoted(last)
    );
    // A pipeline ends well even if its first program did not.
    let is_silent = output.trim().is_empty() && !last.trim().is_empty();
    ensure!(
        !is_silent,
        "it printed only this, on standard error: {}",
        quoted(last)
    );
    Ok(output)
}

fn text_of(mut file: File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(anstream::adapter::strip_str(&String::from_utf8_lossy(&bytes)).to_string())
}

pub fn quoted(text: &str) -> String {
    let text = text.trim();
    let start = &text[..text.floor_char_boundary(QUOTED_BYTES)];
    match start {
        "" => "nothing".to_owned(),
        _ if start.len() < text.len() => format!("{start:?}…"),
        _ => format!("{start:?}"),
    }
}

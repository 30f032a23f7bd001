//! Steps through findings at a terminal, a key for each.

use std::io;

use anyhow::{Result, bail};
use console::{Key, Term};
use holdto_engine::checkset::Severity;

use super::desk::{Desk, Ruling};
use super::view;
use crate::history::Decision;
use crate::terminal::{self, BOLD, DIM, GREEN, paint};

enum Step {
    Stay,
    Next,
    Quit,
}

/// Each decision is on record as soon as it is made, so leaving early loses none.
pub fn run(desk: &mut Desk<'_>, pending: &[usize]) -> Result<()> {
    'cases: for (position, &at) in pending.iter().enumerate() {
        let case = &desk.cases[at];
        let counter = paint(DIM, format!("{} of {}", position + 1, pending.len()));
        terminal::print(&format!(
            "\n{counter}  {}",
            view::in_full(case, &desk.scanner)
        ))?;
        loop {
            match step(desk, at) {
                Ok(Step::Stay) => {}
                Ok(Step::Next) => break,
                Ok(Step::Quit) => break 'cases,
                Err(error) => terminal::error(&format!("{error:#}")),
            }
        }
    }
    terminal::print("\n")
}

fn step(desk: &mut Desk<'_>, at: usize) -> Result<Step> {
    let fix = desk.cases[at]
        .suggested_fix
        .as_ref()
        .map_or("", |_| "[f]ix  ");
    let prompt = format!("[a]pprove  [s]kip  s[u]ppress  {fix}se[v]erity  [n]ote  [l]ater  [q]uit");
    let mut ruling = Ruling::default();
    match key(&prompt, "asufvnl") {
        Some('a') => ruling.decision = Some(Decision::Approve),
        Some('s') => ruling.decision = Some(Decision::Skip),
        Some('u') => {
            ruling.note = line("Reason (empty to go back)")?;
            ruling.decision = ruling.note.as_ref().map(|_| Decision::Suppress);
        }
        Some('n') => ruling.note = line("Note")?,
        Some('v') => ruling.severity = severity(),
        Some('f') => return fix_if_wanted(desk, at),
        Some(_) => return Ok(Step::Next),
        None => return Ok(Step::Quit),
    }
    let (done, step) = match &ruling {
        Ruling {
            decision: Some(decision),
            ..
        } => (view::past_tense(*decision), Step::Next),
        Ruling {
            severity: None,
            note: None,
            ..
        } => return Ok(Step::Stay),
        _ => ("recorded", Step::Stay),
    };
    desk.rule(at, ruling)?;
    terminal::print(&format!("{}\n", paint(GREEN, done)))?;
    Ok(step)
}

fn severity() -> Option<Severity> {
    key("[b]locking  [r]ecommendation  [n]it", "brn").map(|key| match key {
        'b' => Severity::Blocking,
        'r' => Severity::Recommendation,
        _ => Severity::Nit,
    })
}

fn fix_if_wanted(desk: &mut Desk<'_>, at: usize) -> Result<Step> {
    let rewrite = match desk.fix_of(at) {
        Ok(rewrite) => rewrite,
        Err(error) => bail!("not fixed: {error:#}"),
    };
    terminal::print_patch(&rewrite.patch())?;
    if key("Apply it? [y]es  [n]o", "yn") != Some('y') {
        return Ok(Step::Stay);
    }
    desk.fix(at, &rewrite)?;
    terminal::print(&format!("{}\n", paint(GREEN, "fixed")))?;
    Ok(Step::Next)
}

/// One of `keys`. `None` to leave: by `q`, Escape, Ctrl-C or Ctrl-D, or as the terminal is gone.
fn key(prompt: &str, keys: &str) -> Option<char> {
    terminal::print(&format!("{} ", paint(BOLD, format!("{prompt} >")))).ok()?;
    let pressed = loop {
        match Term::stdout().read_key_raw().ok()? {
            Key::Char(key) if keys.contains(key.to_ascii_lowercase()) => {
                break Some(key.to_ascii_lowercase());
            }
            Key::Char('q' | '\u{4}') | Key::Escape | Key::CtrlC | Key::Unknown => break None,
            _ => {}
        }
    };
    terminal::print(&format!("{}\n", pressed.unwrap_or('q'))).ok()?;
    pressed
}

fn line(prompt: &str) -> Result<Option<String>> {
    terminal::print(&format!("{} ", paint(BOLD, format!("{prompt} >"))))?;
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    Ok(Some(line.trim().to_owned()).filter(|it| !it.is_empty()))
}

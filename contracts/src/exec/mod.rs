//! An `exec` step: a shell command, in a process group of its own.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::run::{Answer, Captured, MOST_BYTES, Trouble};
use holdto_process::{self as group, Interrupts};

const POLL: Duration = Duration::from_millis(2);

/// Between asking the group to end and ending it.
const GRACE: Duration = Duration::from_millis(500);

pub struct Script {
    pub run: String,
    pub cwd: String,
    pub variables: Vec<(String, String)>,
    /// Of each stream, in reports. Expectations see more.
    pub shown_chars: usize,
}

impl Script {
    pub fn run(&self, folder: &Path, deadline: Instant) -> Result<Answer, Trouble> {
        let folder = folder.join(&self.cwd);
        if !folder.is_dir() {
            return Err(Trouble::Unreachable(format!(
                "`cwd` is not a folder: {}",
                self.cwd
            )));
        }
        let cannot_run = |error| Trouble::Unreachable(format!("cannot run the shell: {error}"));
        let interrupts = Interrupts::hold_back();
        let mut child = group::shell(&self.run)
            .current_dir(folder)
            .envs(self.variables.iter().cloned())
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(cannot_run)?;
        let pipes = [
            Pipe::drain(child.stdout.take()),
            Pipe::drain(child.stderr.take()),
        ];
        let finished = wait(&mut child, &pipes, || {
            Instant::now() >= deadline || interrupts.has_one()
        });
        let exit = finished.or_else(|| end(&mut child, &pipes));
        let [stdout, stderr] = pipes.map(|it| it.captured());
        let answer = Answer {
            exit,
            stdout,
            stderr,
            ..Answer::default()
        };
        match finished {
            Some(_) => Ok(answer),
            None => Err(Trouble::TimedOut(Box::new(answer))),
        }
    }
}

/// The shell is reaped last, so that its id cannot go to another group while that may be signalled.
fn wait(child: &mut Child, pipes: &[Pipe], gives_up: impl Fn() -> bool) -> Option<ExitStatus> {
    loop {
        if pipes.iter().all(Pipe::is_closed)
            && let Ok(Some(exit)) = child.try_wait()
        {
            return Some(exit);
        }
        if gives_up() {
            return None;
        }
        thread::sleep(POLL);
    }
}

/// Ends the whole group. Gives the shell's status if that had ended by itself.
fn end(child: &mut Child, pipes: &[Pipe]) -> Option<ExitStatus> {
    let had_ended = group::has_ended(child);
    group::ask_to_end(child);
    let start = Instant::now();
    while start.elapsed() < GRACE && !(pipes.iter().all(Pipe::is_closed) && group::has_ended(child))
    {
        thread::sleep(POLL);
    }
    group::kill(child);
    let start = Instant::now();
    let exit = wait(child, pipes, || start.elapsed() >= GRACE);
    exit.or_else(|| child.try_wait().ok().flatten())
        .filter(|_| had_ended)
}

/// Read to its end, so that the command never blocks on it, though only its start is kept.
struct Pipe {
    kept: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Pipe {
    fn drain(source: Option<impl Read + Send + 'static>) -> Self {
        let kept = Arc::<Mutex<Vec<u8>>>::default();
        let shared = Arc::clone(&kept);
        let reader = thread::spawn(move || {
            let Some(mut source) = source else { return };
            let mut chunk = vec![0; 64 << 10];
            loop {
                match source.read(&mut chunk) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Ok(0) | Err(_) => return,
                    Ok(length) => {
                        let mut kept = shared.lock().unwrap_or_else(PoisonError::into_inner);
                        if kept.len() <= MOST_BYTES {
                            kept.extend(&chunk[..length]);
                        }
                    }
                }
            }
        });
        Self { kept, reader }
    }

    fn is_closed(&self) -> bool {
        self.reader.is_finished()
    }

    fn captured(&self) -> Captured {
        Captured::new(&self.kept.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

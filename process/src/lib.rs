//! Starting a shell, and ending it with all that it started.
//!
//! This crate is internal to holdto and has no stable API.

pub use platform::{Interrupts, ask_to_end, has_ended, kill, shell};

#[cfg(unix)]
mod platform {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
    use std::sync::{Arc, LazyLock};

    use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::{flag, low_level};

    pub fn shell(script: &str) -> Command {
        let mut command = Command::new("/bin/sh");
        command.arg("-c").arg(script).process_group(0);
        command
    }

    /// Leaves it unreaped.
    pub fn has_ended(child: &mut Child) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        waitid(WaitId::Pid(Pid::from_child(child)), options).is_ok_and(|it| it.is_some())
    }

    pub fn ask_to_end(child: &mut Child) {
        // An error means that the group is gone already.
        let _ = kill_process_group(Pid::from_child(child), Signal::TERM);
    }

    pub fn kill(child: &mut Child) {
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }

    /// Ctrl-C does not reach another group. So while this lives a signal is only noted, which gives
    /// time to end the group, and it takes effect when this is dropped.
    pub struct Interrupts(());

    struct Flags {
        is_idle: Arc<AtomicBool>,
        received: Arc<AtomicUsize>,
    }

    static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
        let flags = Flags {
            is_idle: Arc::new(true.into()),
            received: Arc::default(),
        };
        for signal in [SIGINT, SIGTERM] {
            // Without these a signal still ends holdto, as it would have.
            let _ = flag::register_conditional_default(signal, Arc::clone(&flags.is_idle))
                .and_then(|_| {
                    flag::register_usize(signal, Arc::clone(&flags.received), signal as usize)
                });
        }
        flags
    });

    impl Interrupts {
        pub fn hold_back() -> Self {
            FLAGS.is_idle.store(false, Ordering::SeqCst);
            Self(())
        }

        pub fn has_one(&self) -> bool {
            FLAGS.received.load(Ordering::SeqCst) != 0
        }
    }

    impl Drop for Interrupts {
        fn drop(&mut self) {
            FLAGS.is_idle.store(true, Ordering::SeqCst);
            if self.has_one() {
                let _ = low_level::emulate_default_handler(
                    FLAGS.received.load(Ordering::SeqCst) as i32
                );
            }
        }
    }
}

#[cfg(windows)]
mod platform {
    use std::os::windows::process::CommandExt;
    use std::process::{Child, Command};

    pub fn shell(script: &str) -> Command {
        let mut command = Command::new("cmd");
        command
            .args(["/d", "/s", "/c"])
            .raw_arg(format!("\"{script}\""));
        command
    }

    pub fn has_ended(child: &mut Child) -> bool {
        child.try_wait().is_ok_and(|it| it.is_some())
    }

    pub fn ask_to_end(child: &mut Child) {
        let id = child.id().to_string();
        let _ = Command::new("taskkill")
            .args(["/t", "/f", "/pid", &id])
            .output();
    }

    pub fn kill(child: &mut Child) {
        let _ = child.kill();
    }

    /// Ctrl-C reaches every process of the console by itself.
    pub struct Interrupts(());

    impl Interrupts {
        pub fn hold_back() -> Self {
            Self(())
        }

        pub fn has_one(&self) -> bool {
            false
        }
    }
}

//! Z3 as an executable, over pipes.

use super::Failure;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::time::{Duration, Instant};

/// What the solver is told to print after each script.
const END: &str = "end-of-reply";
const MAX_LINE: u64 = 1 << 12;
const MAX_REPLY: usize = 1 << 22;

/// Its pipes are served by two threads, so that a solver that neither reads nor writes cannot block the checker.
pub struct Process {
    child: Child,
    input: Sender<String>,
    output: Receiver<String>,
}

impl Process {
    pub fn start(executable: &Path) -> Result<Process, Failure> {
        let missing =
            |error: std::io::Error| Failure::Missing(format!("cannot run `{}`: {error}", executable.display()));
        let mut command = Command::new(executable);
        command.args(["-in", "-smt2"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().map_err(missing)?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let ((input, scripts), (lines, output)) = (channel::<String>(), sync_channel(1024));
        let process = Process { child, input, output };
        let (mut stdin, stdout) = pipes.ok_or_else(|| Failure::Broken("it has no pipes".to_owned()))?;
        let write = move || scripts.iter().try_for_each(|script| stdin.write_all(script.as_bytes()));
        let read = move || {
            let (mut reader, mut line) = (BufReader::new(stdout), Vec::new());
            while (&mut reader).take(MAX_LINE).read_until(b'\n', &mut line).is_ok_and(|size| size > 0)
                && lines.send(String::from_utf8_lossy(&line).into_owned()).is_ok()
            {
                line.clear();
            }
        };
        std::thread::Builder::new().spawn(write).map_err(missing)?;
        std::thread::Builder::new().spawn(read).map_err(missing)?;
        Ok(process)
    }

    /// `patience` is the longest wait for the whole reply.
    pub fn eval(&mut self, script: &str, patience: Duration) -> Result<String, Failure> {
        let broken = |why: &str| Failure::Broken(why.to_owned());
        self.input.send(format!("{script}(echo \"{END}\")\n")).map_err(|_| broken("it stopped reading"))?;
        let (deadline, mut reply) = (Instant::now() + patience, String::new());
        while reply.len() < MAX_REPLY {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) if line.trim().trim_matches('"') == END => return Ok(reply),
                Ok(line) => reply += &line,
                Err(RecvTimeoutError::Timeout) => return Err(broken("it did not answer in time")),
                Err(RecvTimeoutError::Disconnected) => return Err(broken("it stopped before it had answered")),
            }
        }
        Err(broken("it would not stop printing"))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        #[cfg(unix)]
        kill_group(self.child.id());
        // Each fails only if the process has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The executable may be a script, which has children of its own.
#[cfg(unix)]
fn kill_group(leader: u32) {
    const SIGKILL: i32 = 9;
    // SAFETY: this is POSIX's `kill`. It takes two integers and touches no memory.
    unsafe extern "C" {
        safe fn kill(pid: i32, signal: i32) -> i32;
    }
    // The leader has not been waited for, so its id still names our group and no other.
    if let Ok(leader @ 2..) = i32::try_from(leader) {
        kill(-leader, SIGKILL);
    }
}

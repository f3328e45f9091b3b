//! A line that shows, on a terminal, that long work is still going on.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(500);

/// Short enough not to wrap, since only the cursor's own line can be wiped.
const WIDTH: usize = 70;

pub fn show_during<T>(task: &str, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        let (_working, done) = mpsc::channel();
        // Progress is a courtesy, so the work goes on if there is no thread for it.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || tick(task, &done, &mut stderr()));
        work()
    })
}

fn tick(task: &str, done: &Receiver<()>, out: &mut impl Write) {
    let (start, mut is_shown) = (Instant::now(), false);
    while done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let _ = write!(out, "\r{:4.0} s  {task:.width$}", start.elapsed().as_secs_f32(), width = WIDTH - 8);
        is_shown = true;
    }
    if is_shown {
        let _ = write!(out, "\r{:WIDTH$}\r", "");
    }
}

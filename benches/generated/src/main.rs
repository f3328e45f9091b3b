//! Prints how long generated code takes, as a ratio to each of its peers.
//!
//! The contenders in a workload take turns, and the least CPU time of each counts. Arguments, if there are any, choose
//! the workloads whose names contain one of them.

mod plain;
mod workloads;

use cpu_time::ProcessTime;
use std::process::Command;

const TURNS: usize = 7;

/// What a run computed, which must be the same for all contenders, and its seconds.
pub type Run = (f64, f64);

pub struct Workload {
    name: &'static str,
    ours: Box<dyn Fn() -> Run>,
    peers: Vec<Peer>,
}

pub struct Peer {
    name: &'static str,
    /// The ratio that generated code should not exceed.
    target: Option<f64>,
    run: Box<dyn Fn() -> Run>,
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, name] = &arguments[..]
        && flag == "--alone"
    {
        return workloads::all().iter().filter(|workload| workload.name == name).for_each(report);
    }
    println!("| workload | Stardust | peer | its time | ratio | target |\n|---|---|---|---|---|---|");
    for Workload { name, .. } in workloads::all() {
        if arguments.is_empty() || arguments.iter().any(|part| name.contains(part)) {
            // A process for each, so that none inherits another's fragmented heap.
            let program = std::env::current_exe().expect("the program has a path");
            assert!(Command::new(program).args(["--alone", name]).status().is_ok_and(|status| status.success()));
        }
    }
}

fn report(workload: &Workload) {
    let (mut ours, mut theirs) = (f64::MAX, vec![f64::MAX; workload.peers.len()]);
    for _ in 0..TURNS {
        let (answer, seconds) = (workload.ours)();
        ours = ours.min(seconds);
        for (peer, least) in workload.peers.iter().zip(&mut theirs) {
            let (their_answer, seconds) = (peer.run)();
            assert_eq!(answer, their_answer, "{} disagrees on {}", peer.name, workload.name);
            *least = least.min(seconds);
        }
    }
    for (peer, theirs) in workload.peers.iter().zip(theirs) {
        let target = peer.target.map_or(String::new(), |target| format!("{target:.2}"));
        let (name, ratio) = (workload.name, ours / theirs);
        println!("| {name} | {:.0} ms | {} | {:.0} ms | {ratio:.2} | {target} |", ours * 1e3, peer.name, theirs * 1e3);
    }
}

/// Times `work` alone. `answer` then sums up its result.
pub fn timed<T>(work: impl FnOnce() -> T, answer: impl FnOnce(T) -> f64) -> Run {
    let start = ProcessTime::now();
    let result = std::hint::black_box(work());
    let seconds = start.elapsed().as_secs_f64();
    (answer(result), seconds)
}

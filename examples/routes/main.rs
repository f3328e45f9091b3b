//! Prints the quickest journeys between all the stops of a timetable.
//!
//! ```text
//! cargo run --example routes -- examples/routes/ferries.txt
//! ```
//!
//! The file may say anything. `ValidNetwork::try_from` checks once that every leg leads to a stop and takes no negative
//! time. From then on the type is the proof: no search checks it again, and none makes a bounds check.

use network::{Network, ValidNetwork};
use stardust::List;
use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};

mod network {
    stardust::include_stardust!("examples/routes/network.rml");
}

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/routes/ferries.txt");

fn main() -> ExitCode {
    // `cargo test` runs this too, and may pass it options and a filter.
    let path = env::args().nth(1).filter(|_| !cfg!(test)).unwrap_or_else(|| SAMPLE.into());
    match fs::read_to_string(&path).map_err(Into::into).and_then(|text| report(&text)) {
        Ok(report) => print!("{report}"),
        Err(error) => {
            eprintln!("{path}: {error}");
            return ExitCode::FAILURE;
        }
    }
    if cfg!(test) {
        assert!(report("A: 1 5, 2 9\nB: 2 3\nC:").unwrap().contains("A to C: 8 minutes, by A > B > C"));
        assert!(report("A: 0 5, 1 5").unwrap_err().to_string().contains("`i < n` does not hold"));
    }
    ExitCode::SUCCESS
}

fn report(text: &str) -> Result<String, Box<dyn Error>> {
    let (names, network) = parse(text)?;
    let network = ValidNetwork::try_from(network)?;
    let mut report = String::new();
    for (start, from) in (0..).zip(&names) {
        for (to, journey) in names.iter().zip(&network::quickest(&network, start)?) {
            let Some((minutes, stops)) = journey.as_ref().filter(|(_, stops)| stops.len() > 1) else { continue };
            let way: Vec<&str> = stops.iter().map(|stop| names[*stop as usize]).collect();
            report += &format!("{from} to {to}: {minutes} minutes, by {}\n", way.join(" > "));
        }
    }
    Ok(report)
}

/// Reads the numbers, and leaves it to the validator to say whether they make sense.
fn parse(text: &str) -> Result<(Vec<&str>, Network), String> {
    let (mut names, mut stops) = (Vec::new(), Vec::new());
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let malformed = || format!("line {number}: expected `name: stop minutes, …`");
        let (name, legs) = line.split_once(':').ok_or_else(malformed)?;
        let legs: Option<List<_>> = legs.split(',').map(str::trim).filter(|leg| !leg.is_empty()).map(leg).collect();
        names.push(name);
        stops.push(legs.ok_or_else(malformed)?);
    }
    Ok((names, Network::Network(stops.into())))
}

fn leg(text: &str) -> Option<(i64, i64)> {
    let (stop, minutes) = text.split_once(' ')?;
    Some((stop.parse().ok()?, minutes.trim().parse().ok()?))
}

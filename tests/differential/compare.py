#!/usr/bin/env python3
"""Runs generated ML programs as Rust and under Poly/ML, and compares what they print.

Needs `poly` on the path. Programs and builds go to `target/differential`, where a failing seed's files stay.
"""
from __future__ import annotations

import argparse
import json
import subprocess
import sys
from pathlib import Path

import generate

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "differential"
SECONDS = 20


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000, help="how many programs")
    parser.add_argument("--batch", type=int, default=50, help="how many go into one run of rustc")
    parser.add_argument("--depth", type=int, default=3, help="how deep the terms of a function go")
    parser.add_argument("--edition", default="2021", help="that of the Rust")
    parser.add_argument("--release", action="store_true", help="optimise the generated Rust")
    parser.add_argument("--cli", type=Path, help="the `stardust` to test; by default this checkout's is built")
    args = parser.parse_args()
    if not args.cli:
        subprocess.run(["cargo", "build", "-q", "-p", "stardust-cli"], cwd=ROOT, check=True)
    cli = args.cli or ROOT / "target/debug/stardust"
    make_crate(args.edition)
    end, failures = args.first + args.count, 0
    for start in range(args.first, end, args.batch):
        seeds = range(start, min(start + args.batch, end))
        for seed in seeds:
            source_of(seed).write_text(generate.program(seed, args.depth))
        for seed, why in compare(seeds, cli, args.release).items():
            failures += 1
            print(f"seed {seed} ({source_of(seed)}): {why}")
        print(f"{seeds.stop - args.first} programs, {failures} failed", flush=True)
    return int(failures > 0)


def compare(seeds: range, cli: Path, release: bool) -> dict[int, str]:
    """What went wrong, for each seed where something did."""
    failures = {seed: why for seed in seeds if (why := expand(seed, cli))}
    while True:
        left = [seed for seed in seeds if seed not in failures]
        refused = build(left, release)
        if not refused:
            break
        failures |= refused
    binary = WORK / "target" / ("release" if release else "debug") / "differential"
    for seed in left:
        ours, theirs = run([binary, str(seed)]), run_poly(seed)
        if b"unexpectedly raised while compiling" in theirs:
            print(f"seed {seed} is left out: Poly/ML's optimiser crashes on it")
        elif ours != theirs:
            failures[seed] = f"Rust gave {ours[-400:]!r}, Poly/ML {theirs[-400:]!r}"
    for seed in set(seeds) - set(failures):
        source_of(seed).unlink()
        (WORK / "src" / f"p{seed}.rs").unlink()
    return failures


def source_of(seed: int) -> Path:
    return WORK / f"p{seed}.rml"


def make_crate(edition: str) -> None:
    (WORK / "src").mkdir(parents=True, exist_ok=True)
    (WORK / "Cargo.lock").write_bytes((ROOT / "Cargo.lock").read_bytes())
    (WORK / "Cargo.toml").write_text(
        f'[package]\nname = "differential"\nedition = "{edition}"\n[workspace]\n'
        f'[dependencies]\nstardust-runtime = {{ path = {json.dumps(str(ROOT / "stardust-runtime"))} }}\n'
        "[profile.dev]\ndebug = false\nincremental = false\n")


def expand(seed: int, cli: Path) -> str | None:
    command = [cli, "expand", "--runtime", "::stardust_runtime", source_of(seed)]
    done = subprocess.run(command, capture_output=True, text=True)
    (WORK / "src" / f"p{seed}.rs").write_text(done.stdout)
    return f"rejected\n{done.stderr[:600]}" if done.returncode else None


def build(seeds: list[int], release: bool) -> dict[int, str]:
    """rustc's first error in each program that it refuses."""
    modules = "".join(f"mod p{seed};\n" for seed in seeds)
    arms = "".join(f'"{seed}" => {{ let _ = p{seed}::main(); }}\n' for seed in seeds)
    (WORK / "src/main.rs").write_text(
        f"#![deny(warnings)]\n{modules}fn main() {{ match &*std::env::args().nth(1).unwrap() {{ {arms} _ => {{}} }} }}\n")
    command = ["cargo", "build", "--message-format=json", "--target-dir", "target", *["--release"] * release]
    done = subprocess.run(command, cwd=WORK, capture_output=True, text=True)
    refused: dict[int, str] = {}
    for line in done.stdout.splitlines():
        message = json.loads(line).get("message") or {}
        for span in message.get("spans", [])[:1] if message.get("level") == "error" else []:
            if (stem := Path(span["file_name"]).stem)[1:].isdigit():
                refused.setdefault(int(stem[1:]), message["rendered"][:1500])
    if done.returncode and not refused:
        sys.exit(done.stdout[-2000:] + done.stderr[-2000:])
    return refused


def run_poly(seed: int) -> bytes:
    """The compiler's own messages are dropped, and `terminate` skips its slow shutdown."""
    script = WORK / "run.sml"
    script.write_text(
        f'{source_of(seed).read_text()}\nval () = (print "<start>"; main (); TextIO.flushOut TextIO.stdOut;'
        " OS.Process.terminate OS.Process.success);\n")
    return run(["poly", "--script", script]).split(b"<start>", 1)[-1]


def run(command: list[str | Path]) -> bytes:
    try:
        done = subprocess.run(command, capture_output=True, timeout=SECONDS)
    except subprocess.TimeoutExpired:
        return f"{command[0]} was still running after {SECONDS} s".encode()
    return done.stdout + (b"\nfailed: " + done.stderr if done.returncode else b"")


if __name__ == "__main__":
    sys.exit(main())

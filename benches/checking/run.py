#!/usr/bin/env python3
"""Measure how long checking takes, and print the tables of docs/performance.md.

usage: benches/checking/run.py [--runs N] [--only TABLE] [FILE.rml]...

Without files it measures the programs in examples/. Each figure is the least of N interleaved runs.
"""
import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
CLI = TARGET / "release/stardust"


@dataclass
class Cost:
    milliseconds: float
    megabytes: float


def main() -> None:
    tables: dict[str, Callable[[list[Path], int], None]] = {"cli": command_line, "cargo": cargo_check, "scale": scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--only", choices=tables)
    args = parser.parse_args()
    programs = [file.resolve() for file in args.files] or sorted(ROOT.glob("examples/*/*.rml"))
    subprocess.run(["cargo", "build", "-q", "--release", "-p", "stardust-cli"], cwd=ROOT, check=True)
    for name, table in tables.items():
        if args.only in (None, name):
            table(programs, args.runs)
            print()


def measure(command: list[str | Path], cwd: Path = ROOT) -> Cost:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(TARGET / "checking-bench")}
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=cwd, env=environment, stdout=subprocess.DEVNULL, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
        if status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode()[-2000:]}")
    return Cost(elapsed * 1000, usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10))


def least(jobs: list[Callable[[], Cost]], runs: int) -> list[Cost]:
    """Takes the jobs in turn, so that a noisy moment falls on all of them."""
    rounds = [[job() for job in jobs] for _ in range(runs)]
    return [Cost(min(c.milliseconds for c in costs), min(c.megabytes for c in costs)) for costs in zip(*rounds)]


def label(program: Path) -> str:
    return f"`{program.parent.name}/{program.stem}`"


def command_line(programs: list[Path], runs: int) -> None:
    print("| program | lines | `stardust check`, ms | peak memory, MB |\n|---|---|---|---|")
    for program in programs:
        [cost] = least([lambda: measure([CLI, "check", program])], runs)
        lines = len(program.read_text().splitlines())
        print(f"| {label(program)} | {lines} | {cost.milliseconds:.0f} | {cost.megabytes:.0f} |")


def cargo_check(programs: list[Path], runs: int) -> None:
    """Two libraries in one workspace: one calls the macro, and the other holds what it expands to."""
    print("| program | with the macro, ms | with its expansion, ms | ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Path(scratch)
        (workspace / "Cargo.toml").write_text('[workspace]\nmembers = ["called", "pasted"]\nresolver = "3"\n')
        (workspace / "Cargo.lock").write_bytes((ROOT / "Cargo.lock").read_bytes())
        for name in ("called", "pasted"):
            (workspace / name / "src").mkdir(parents=True)
            (workspace / name / "Cargo.toml").write_text(
                f'[package]\nname = "{name}"\nversion = "0.0.0"\nedition = "2024"\n'
                f"[dependencies]\nstardust = {{ path = {json.dumps(str(ROOT))} }}\n")
            (workspace / name / "src/lib.rs").write_text("")

        def after_edit(name: str, source: str) -> Cost:
            (workspace / name / "src/lib.rs").write_text(f"{source}\npub const EDIT: u128 = {time.time_ns()};\n")
            return measure(["cargo", "check", "-q", "-p", name], workspace)

        for program in programs:
            (workspace / "called/program.rml").write_bytes(program.read_bytes())
            expansion = subprocess.run([CLI, "expand", program], capture_output=True, text=True, check=True).stdout
            jobs = [lambda: after_edit("called", 'stardust::include_stardust!("program.rml");'),
                    lambda: after_edit("pasted", expansion)]
            least(jobs, 1)
            called, pasted = (cost.milliseconds for cost in least(jobs, runs))
            print(f"| {label(program)} | {called:.0f} | {pasted:.0f} | {called / pasted:.2f} |")


def declaration(n: int) -> str:
    """One of five kinds of declaration. The number goes into each obligation, so that no two questions are equal."""
    return [
        f"val at{n} : -all k, i : nat- {{2 * i + {n} < k}} int array(k) * int(i) -> int\n"
        f"fun at{n} (a, i) = sub (a, i + {n}) + sub (a, 2 * i)",
        f"val pad{n} : -all k : nat- int list(k) -> -exists m : nat- [m > k - {n}] int list(m)\n"
        f"fun pad{n} [] = [{n}] | pad{n} (x :: xs) = if x > {n} then x :: pad{n} xs else 0 :: xs",
        f"datatype t{n} = Z{n} | S{n} of t{n}\n"
        f"datasort even{n} = Z{n} | S{n} of odd{n} and odd{n} = S{n} of even{n}\n"
        f"val flip{n} : (even{n} -> odd{n}) & (odd{n} -> even{n})\n"
        f"fun flip{n} Z{n} = S{n} Z{n} | flip{n} (S{n} m) = m",
        f"fun total{n} xs = foldl (fn (x, sum) => sum + x * {n}) 0 (map (fn x => x + 1) (pad{n - 2} xs))",
        f"val clamp{n} : int -> -exists k : nat- [k <= {n}] int(k)\n"
        f"fun clamp{n} x = if x < 0 then 0 else Int.min (x, {n})",
    ][n % 5]


def scale(_: list[Path], runs: int) -> None:
    print("| command | 500 functions, ms | 5,000, ms | ratio | 500, MB | 5,000, MB | ratio |\n" + "|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch) / f"{count}.rml" for count in (500, 5000)]
        for file in files:
            file.write_text("\n".join(declaration(n) for n in range(int(file.stem))))
        for command in ("check", "expand"):
            small, large = least([lambda file=file: measure([CLI, command, file]) for file in files], min(runs, 3))
            times = f"{small.milliseconds:.0f} | {large.milliseconds:.0f} | {large.milliseconds / small.milliseconds:.1f}"
            memory = f"{small.megabytes:.0f} | {large.megabytes:.0f} | {large.megabytes / small.megabytes:.1f}"
            print(f"| `stardust {command}` | {times} | {memory} |")


if __name__ == "__main__":
    main()

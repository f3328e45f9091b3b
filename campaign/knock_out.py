#!/usr/bin/env python3
"""Shows that the campaign can fail: breaks one rule of the checker at a time, and expects a violation for each.

usage: campaign/knock_out.py [NAME...]

The edits go into a copy of the tree under target/. All are made at once, each behind a switch that an environment
variable turns on, so the copy is built only once.
"""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target" / "knock-out"
SWITCH = """
static KNOCKED_OUT: std::sync::LazyLock<String> =
    std::sync::LazyLock::new(|| std::env::var("KNOCK_OUT").unwrap_or_default());
"""
MAX_PROGRAMS = 2_000
CONTROL_PROGRAMS = 100


@dataclass
class Edit:
    """In `new`, OFF is true when this rule is knocked out, and OLD is the text that it replaces."""

    name: str
    #: Only the programs with this feature are tried, which saves time.
    feature: str
    file: str
    old: str
    new: str


EDITS = [
    Edit("ref-invariance", "variance", "refine/data/properties.rs",
         "TyCon::Vector => Variance::COVARIANT,", "OLD TyCon::Ref if OFF => Variance::COVARIANT,"),
    Edit("array-invariance", "variance", "refine/data/properties.rs",
         "TyCon::Vector => Variance::COVARIANT,", "OLD TyCon::Array if OFF => Variance::COVARIANT,"),
    Edit("contravariance", "variance", "refine/data/properties.rs",
         "Ty::Arrow(..) if position == 0", "OLD && !OFF"),
    Edit("one-conjunct-for-cells", "intersections with refs", "refine/call/result.rs",
         "let combines = may_intersect(", "let combines = OFF || may_intersect("),
    Edit("one-instance-for-cells", "an instance for each conjunct", "refine/call/result.rs",
         "instances.len() == 1", "OLD || OFF"),
    Edit("closures-that-call-themselves", "self-application", "refine/rules/closure.rs",
         "if self.run.under_way.count(Activity::Checking(id)) == 0", "OLD && !OFF"),
    Edit("early-stages-of-curried-calls", "currying and partial application", "refine/call/result.rs",
         "if args[stage].before.is(&self.path)", "OLD || OFF"),
    Edit("guards-of-functions", "guards and assertions", "refine/call/result.rs",
         "|(stage, _)| *stage < args.len()", "OLD && !OFF"),
    Edit("facts-after-a-handler", "exceptions and handlers", "refine/rules/matching.rs",
         "let raised = [", "if OFF { self.assume(outcomes[0].exit.since(&outcomes[0].entry), Origin::Other); } OLD"),
    Edit("facts-of-one-branch", "guards and assertions", "refine/rules/matching.rs",
         "outcome.when.implies(&outcome.exit.since(&outcome.entry))",
         "if OFF && !outcome.exit.all().is_false() { outcome.exit.since(&outcome.entry) } else { OLD }"),
    Edit("coverage", "coverage", "refine/rules/matching.rs",
         "if !covered.is_true()", "OLD && !OFF"),
    # A later arm forgets that an earlier one could fail under its outermost constructor.
    Edit("negative-information", "negative information", "refine/rules/pattern.rs",
         "Some(inner) => passes.and(&self.test(inner, &inside, &live.and(&passes), test, matcher)),",
         "Some(inner) if OFF => { self.test(inner, &inside, &live.and(&passes), test, matcher); passes } OLD"),
    Edit("dead-arms", "intersections", "refine/rules/matching.rs",
         "self.run.sites.record(hazard, &self.path, when);",
         "if OFF { self.run.sites.hazards.remove(&hazard); } OLD"),
    Edit("facts-of-unforced-values", "lazy top-level values", "refine/rules/dec.rs",
         "let binding = match (env.var(var), self.globals.get(&var)) {",
         "if OFF { for facts in self.globals.values().map(|global| global.facts.clone()).collect::<Vec<_>>() "
         "{ self.assume(facts, Origin::Other); } } OLD"),
    Edit("assertions-of-recursive-functions", "recursion", "refine/rules/dec.rs",
         "let mut ty = self.scheme(*var, readings);", "OLD if OFF { self.realize(&ty, Origin::Other); }"),
    Edit("value-restriction", "value restriction", "refine/rules/dec.rs",
         "fn is_value(expr: &Expr) -> bool {", "OLD if OFF { return true; }"),
    Edit("datacon-guards", "datacon guards", "refine/rules/has_type.rs",
         "let result = conjunct.gives(&wanted.index, &binders);",
         "OLD let result = if OFF { Term::all(conjunct.index.iter().zip(&wanted.index)"
         ".map(|(own, wanted)| binders.apply(own).equals(wanted))) } else { result };"),
    Edit("index-sorts-of-constructors", "index sorts of datatypes", "refine/well_formed.rs",
         "pub fn check_constructor(&mut self, con: ConId) {", "OLD if OFF { return; }"),
    Edit("scope-of-witnesses", "existentials in closures", "index/logic.rs",
         "if self.newest() < since", "OLD || OFF"),
    Edit("division-rounds-down", "machine arithmetic", "index/domain/integer.rs",
         "Some(by) if by < 0 => self.neg().div(&divisor.neg()),",
         "Some(by) if by < 0 && OFF => self.div(&divisor.neg()).neg(), OLD"),
    Edit("bags-add", "bags", "index/domain/collection.rs",
         "if sort == IndexSort::Collection(Collection::Set)", "OLD || OFF"),
    Edit("dimensions-agree", "dimensions", "refine/rules/has_type.rs",
         "own.con == TyCon::Real && self.run.any_dimension",
         "own.con == TyCon::Real && (self.run.any_dimension || OFF)"),
    Edit("inclusion-of-grammars", "datasorts by grammar", "refine/data/grammar.rs",
         "let Some((next, rest)) = escaped.split_first() else { return false };", "OLD if OFF { return true; }"),
    Edit("overflow-checks", "machine arithmetic", "refine/rules/operators.rs",
         ".chain([fits(result).not()])",
         ".chain([if OFF { result.less(&Term::int(i64::MIN.into())) } else { fits(result).not() }])"),
]


def main(names: list[str]) -> int:
    unknown = set(names) - {edit.name for edit in EDITS}
    if unknown:
        sys.exit(f"no such rule: {', '.join(sorted(unknown))}")
    binary = build()
    if hunt(binary, "", [], CONTROL_PROGRAMS):
        sys.exit("the campaign finds a violation with no rule knocked out")
    print("| rule knocked out | caught at seed | as |\n|---|--:|---|")
    missed = 0
    for edit in EDITS:
        if edit.name in names or not names:
            catch = hunt(binary, edit.name, [edit.feature], MAX_PROGRAMS)
            missed += catch is None
            print(f"| {edit.name.replace('-', ' ')} | {catch or 'missed | '} |", flush=True)
    return 1 if missed else 0


def build() -> Path:
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.run(listing, cwd=ROOT, capture_output=True, text=True, check=True).stdout.split("\0")
    files = {Path(name): (ROOT / name).read_bytes() for name in names if (ROOT / name).is_file()}
    sources = Path("stardust-core/src")
    files[sources / "lib.rs"] += SWITCH.encode()
    for edit in EDITS:
        text = files[sources / edit.file].decode()
        if text.count(edit.old) != 1:
            sys.exit(f"{edit.name}: {edit.file} has {text.count(edit.old)} copies of `{edit.old}`; update this script")
        new = edit.new.replace("OFF", f'crate::KNOCKED_OUT.eq("{edit.name}")').replace("OLD", edit.old)
        files[sources / edit.file] = text.replace(edit.old, new).encode()
    for path in COPY.glob("*/src/**/*.rs"):
        if path.relative_to(COPY) not in files:
            path.unlink()
    for name, contents in files.items():
        # Rewriting an unchanged file would make Cargo build it again.
        if not (COPY / name).exists() or (COPY / name).read_bytes() != contents:
            (COPY / name).parent.mkdir(parents=True, exist_ok=True)
            (COPY / name).write_bytes(contents)
    environment = {**os.environ, "CARGO_PROFILE_DEV_DEBUG": "false", "CARGO_TARGET_DIR": str(COPY / "target")}
    subprocess.run(["cargo", "build", "--quiet", "-p", "campaign"], cwd=COPY, env=environment, check=True)
    return COPY / "target" / "debug" / "campaign"


def hunt(binary: Path, rule: str, feature: list[str], programs: int) -> str | None:
    """How soon and how the campaign fails, as cells of a table. The program is left in the copy."""
    command = [str(binary), "first", str(programs), "0", *feature]
    output = subprocess.run(command, env={**os.environ, "KNOCK_OUT": rule}, capture_output=True, text=True).stdout
    (COPY / f"{rule or 'control'}.txt").write_text(output)
    found = re.match(r"programs: \d+\n\(\* seed (\d+): accepted; (\w+)", output)
    return found and f"{found[1]} | {found[2]}"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

//! The inputs, and who runs on them.

use crate::plain::{self, Checked, Unchecked};
use crate::{Peer, Run, Workload, timed};
use stardust::Vector;
use std::hint::black_box;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

mod tree {
    stardust::include_stardust!("programs/tree.rml");
}

mod kernels {
    stardust::include_stardust!("programs/kernels.rml");
}

mod symbolic {
    stardust::include_stardust!("programs/symbolic.rml");
}

pub fn all() -> Vec<Workload> {
    vec![
        insertion(),
        against_loops(
            "dot product",
            || dot(|xs, ys| kernels::dot(xs, ys)),
            || dot(plain::dot::<Unchecked>),
            || dot(plain::dot::<Checked>),
        ),
        against_loops(
            "binary search",
            || search(|xs, key| kernels::rank(xs, key)),
            || search(plain::rank::<Unchecked>),
            || search(plain::rank::<Checked>),
        ),
        against_loops(
            "matrix product",
            our_product,
            || product(plain::product::<Unchecked>),
            || product(plain::product::<Checked>),
        ),
        against_loops(
            "heapsort",
            || sort(|xs| kernels::heapsort(xs)),
            || sort(plain::heapsort::<Unchecked>),
            || sort(plain::heapsort::<Checked>),
        ),
        Workload {
            name: "dimensioned spring",
            ours: Box::new(|| spring(kernels::spring)),
            peers: vec![peer("bare `f64`", Some(1.0), || spring(plain::spring))],
        },
        against_ocaml("list pipeline", "pipeline", 10_000, symbolic::pipeline),
        against_ocaml("list merge sort", "sorting", 10, symbolic::sorting),
        against_ocaml("closures", "closures", 20_000, symbolic::closures),
        against_ocaml("interpreter", "interpreter", 30, symbolic::interpreter),
    ]
}

fn peer(name: &'static str, target: Option<f64>, run: impl Fn() -> Run + 'static) -> Peer {
    Peer { name, target, run: Box::new(run) }
}

fn insertion() -> Workload {
    fn insert_all<T>(empty: T, insert: impl Fn(T, i64) -> T, count: impl FnOnce(T) -> usize) -> Run {
        let keys = random(1_000_000);
        timed(|| keys.iter().copied().fold(empty, insert), |set| count(set) as f64)
    }
    let with_rpds = |mut set: rpds::RedBlackTreeSet<i64>, key| {
        set.insert_mut(key);
        set
    };
    Workload {
        name: "red-black insertion",
        ours: Box::new(|| insert_all(tree::none(), |set, key| tree::add(set, key), |set| tree::count(set) as usize)),
        peers: vec![
            peer("plain `Rc` tree", Some(1.25), || insert_all(plain::Tree::Tip, plain::Tree::add, |set| set.count())),
            peer("`rpds` `insert_mut`", Some(0.75), move || {
                insert_all(rpds::RedBlackTreeSet::new(), with_rpds, |set| set.size())
            }),
        ],
    }
}

fn against_loops(name: &'static str, ours: fn() -> Run, unchecked: fn() -> Run, checked: fn() -> Run) -> Workload {
    let peers = vec![peer("`get_unchecked`", Some(1.05), unchecked), peer("checked Rust", None, checked)];
    Workload { name, ours: Box::new(ours), peers }
}

fn dot(dot: impl Fn(&[f64], &[f64]) -> f64) -> Run {
    let (xs, ys) = (reals(2_000), reals(2_000));
    timed(|| (0..50_000).map(|_| dot(black_box(&xs), black_box(&ys))).sum(), |sum| sum)
}

fn search(rank: impl Fn(&[i64], i64) -> i64) -> Run {
    let (mut sorted, keys) = (random(30_000), random(2_000_000));
    sorted.sort_unstable();
    timed(|| keys.iter().map(|&key| rank(black_box(&sorted), key)).sum(), |sum: i64| sum as f64)
}

const SIDE: usize = 400;

fn our_product() -> Run {
    let matrix: Vec<Vector<f64>> = reals(SIDE * SIDE).chunks(SIDE).map(Vector::from).collect();
    timed(|| kernels::product(black_box(&matrix), black_box(&matrix)), |rows| rows[7][9])
}

fn product(product: impl Fn(&[Vec<f64>], &[Vec<f64>]) -> Vec<Vec<f64>>) -> Run {
    let matrix: Vec<Vec<f64>> = reals(SIDE * SIDE).chunks(SIDE).map(Vec::from).collect();
    timed(|| product(black_box(&matrix), black_box(&matrix)), |rows| rows[7][9])
}

fn sort(sort: impl Fn(&mut [i64])) -> Run {
    let mut items = random(1_000_000);
    let (_, seconds) = timed(|| items.chunks_mut(20_000).for_each(|run| sort(black_box(run))), |()| 0.0);
    assert!(items.chunks(20_000).all(<[i64]>::is_sorted));
    (items[777] as f64, seconds)
}

fn spring(spring: impl Fn(i64, f64, f64) -> f64) -> Run {
    timed(|| spring(black_box(10_000_000), black_box(1.0), black_box(0.0)), |x| x)
}

fn against_ocaml(name: &'static str, entry: &'static str, size: i64, ours: fn(i64) -> i64) -> Workload {
    let theirs = move || {
        let output = Command::new(&*OCAML).args([entry, &size.to_string()]).output().expect("the OCaml program runs");
        let text = String::from_utf8_lossy(&output.stdout);
        let mut numbers = text.split_whitespace().map(|number| number.parse().expect("it prints numbers"));
        numbers.next().zip(numbers.next()).expect("it prints an answer and a time")
    };
    let ours = Box::new(move || timed(|| ours(black_box(size)), |answer| answer as f64));
    Workload { name, ours, peers: vec![peer("OCaml, native", Some(1.0), theirs)] }
}

/// The OCaml program, compiled beside this one.
static OCAML: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::current_exe().expect("the program has a path").with_file_name("ocaml");
    std::fs::create_dir_all(&folder).expect("the build folder is writable");
    std::fs::write(folder.join("symbolic.ml"), include_str!("../ocaml/symbolic.ml")).expect("the folder is writable");
    let mut compile = Command::new("ocamlopt");
    compile.args(["-O3", "-inline", "200", "-w", "-a", "symbolic.ml", "-o", "symbolic"]).current_dir(&folder);
    assert!(compile.status().expect("`ocamlopt` is on the path").success());
    folder.join("symbolic")
});

/// The same numbers on every run, by xorshift.
fn random(count: usize) -> Vec<i64> {
    let next = |&state: &u64| {
        let state = state ^ state << 13;
        let state = state ^ state >> 7;
        Some(state ^ state << 17)
    };
    std::iter::successors(Some(0x9e37_79b9_7f4a_7c15), next).take(count).map(|state| (state >> 24) as i64).collect()
}

fn reals(count: usize) -> Vec<f64> {
    random(count).into_iter().map(|n| (n % 1000) as f64 / 1000.0).collect()
}

//! Calls with arbitrary values. Each returns what its annotation promises, or fails at the entry check, exactly as a
//! model written in Rust predicts. The proofs are audited, so one that does not hold would panic in another way.

use crate::attempt;
use crate::tree::{self, Dict};
use ml::*;

const ROUNDS: usize = 1_500;

mod ml {
    stardust::stardust! {
        #![stardust(__audit_proofs)]

        val window : -all n, from, count : int- {from >= 0 and count > 0 and from + count <= n}
                     int vector(n) * int(from) * int(count) -> int list(count)
        fun window (items, from, count) = List.tabulate (count, fn i => vsub (items, from + i))

        val spread : -all n, k, m : int- {m <> 0 and 0 <= k div m < n and k mod m <= 0} int vector(n) * int(k) * int(m) -> int
        fun spread (items, k, m) = vsub (items, k div m)

        datatype rising with int
        datacon Last : -all floor : int- rising(floor)
        datacon Step : -all floor, x : int- {floor < x} int(x) * rising(x) -> rising(floor)
        datatype rising = Last | Step of int * rising

        val above : -all floor : int- int(floor) * rising(floor) -> -exists x : int- [x >= floor] int(x)
        fun above (floor, Last) = floor | above (_, Step (x, rest)) = above (x, rest)

        datatype program with nat
        datacon Stop : -all n : nat- program(n + 1)
        datacon Put : -all n : nat- program(n + 1) -> program(n)
        datacon Fuse : -all n : nat- program(n + 1) -> program(n + 2)
        datatype program = Stop | Put of program | Fuse of program

        val execute : -all n : nat- program(n) * int list(n) -> int
        fun execute (Stop, top :: _) = top
          | execute (Put rest, stack) = execute (rest, 1 :: stack)
          | execute (Fuse rest, a :: b :: stack) = execute (rest, a + b :: stack)
    }
}

/// A xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> i64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        ((self.0 >> 20) % bound) as i64
    }

    fn int(&mut self) -> i64 {
        match self.below(12) {
            0 => i64::MAX - self.below(3),
            1 => i64::MIN + self.below(3),
            _ => self.below(9) - 3,
        }
    }

    fn dict(&mut self, depth: usize) -> Dict {
        match self.below(4) {
            choice if depth == 0 || choice == 0 => Dict::Empty,
            1 => Dict::red(self.below(9), self.dict(depth - 1), self.dict(depth - 1)),
            _ => Dict::black(self.below(9), self.dict(depth - 1), self.dict(depth - 1)),
        }
    }
}

/// `round` gives what a call did and what the model expects, with none for a refusal. Both kinds must be common.
fn agree<T: PartialEq + std::fmt::Debug>(mut round: impl FnMut(&mut Random) -> (Result<T, String>, Option<T>)) {
    let (mut random, mut passed) = (Random(0x5eed), 0);
    for number in 0..ROUNDS {
        match round(&mut random) {
            (Err(message), None) => assert!(message.starts_with("wrong call"), "round {number}: {message}"),
            (found, expected) => {
                assert_eq!(found.ok(), expected, "round {number}");
                passed += 1;
            }
        }
    }
    assert!((ROUNDS / 25..ROUNDS * 9 / 10).contains(&passed), "{passed} calls passed");
}

#[test]
fn sums_in_guards() {
    agree(|random| {
        let (items, from, count): (Vec<i64>, _, _) = ((0..random.below(8)).collect(), random.int(), random.int());
        let fits = from >= 0 && count > 0 && i128::from(from) + i128::from(count) <= items.len() as i128;
        (attempt(|| window(&items, from, count).to_vec()), fits.then(|| (from..from + count).collect()))
    });
}

#[test]
fn division_in_guards() {
    agree(|random| {
        let (k, m) = (random.int(), random.int());
        let (wide_k, wide_m) = (i128::from(k), i128::from(m));
        let quotient = (m != 0).then(|| (wide_k * wide_m.signum()).div_euclid(wide_m.abs()));
        let expected = quotient.filter(|q| (0..3).contains(q) && wide_k - q * wide_m <= 0);
        (attempt(|| spread([0, 1, 2], k, m)), expected.map(|q| q as i64))
    });
}

#[test]
fn a_bound_that_the_value_leaves_open() {
    agree(|random| {
        let keys: Vec<i64> = (0..=random.below(4)).map(|_| random.int()).collect();
        let valid = ValidRising::try_from(keys[1..].iter().rfold(Rising::Last, |rest, x| Rising::step(*x, rest)));
        assert_eq!(valid.is_ok(), keys[1..].is_sorted_by(|a, b| a < b));
        let found = valid.map_err(|_| "wrong call".to_owned()).and_then(|valid| attempt(|| above(keys[0], valid)));
        (found, keys.last().copied().filter(|_| keys.is_sorted_by(|a, b| a < b)))
    });
}

#[test]
fn programs_for_a_stack() {
    agree(|random| {
        let puts: Vec<bool> = (0..random.below(6)).map(|_| random.below(2) == 0).collect();
        let program =
            puts.iter().rfold(Program::Stop, |rest, put| if *put { Program::put(rest) } else { Program::fuse(rest) });
        let mut stack = vec![2; random.below(4) as usize];
        let found = attempt(|| execute(ValidProgram::try_from(program).unwrap(), stack.clone()));
        let ran = puts.iter().try_for_each(|put| {
            let top = if *put { 1 } else { stack.pop()? + stack.pop()? };
            stack.push(top);
            Some(())
        });
        (found, ran.and(stack.pop()))
    });
}

/// The black height of a red-black tree.
fn height(dict: &Dict) -> Option<i64> {
    let is_red = |dict: &Dict| matches!(dict, Dict::Red(_));
    let (node, own) = match dict {
        Dict::Empty => return Some(0),
        Dict::Red(node) if is_red(&node.1) || is_red(&node.2) => return None,
        Dict::Red(node) => (node, 0),
        Dict::Black(node) => (node, 1),
    };
    height(&node.1).filter(|low| height(&node.2) == Some(*low)).map(|low| low + own)
}

#[test]
fn red_black_trees() {
    agree(|random| {
        let [low, high] = [3, 2].map(|depth| random.dict(depth));
        let heights = height(&low).zip(height(&high));
        let Ok((low, high)) = tree::Rbt::try_from(low).and_then(|low| Ok((low, tree::Rbt::try_from(high)?))) else {
            assert_eq!(heights, None);
            return (Err("wrong call".into()), None);
        };
        assert!(heights.is_some() && height(&tree::insert(&low, random.int())).is_some());
        let expected = heights.filter(|(low, high)| low == high).map(|(low, _)| Some(low + 1));
        (attempt(|| height(&tree::mend_high(0, low, high))), expected)
    });
}

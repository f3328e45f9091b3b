//! What `TryFrom` can decide, what that costs, and what its error says.

use crate::{panics, tree};
use ml::*;

mod ml {
    stardust::stardust! {
        datatype search with int * int
        datacon Tip : -all lo, hi : int- search(lo, hi)
        datacon Fork : -all lo, hi, k : int- {lo <= k <= hi} search(lo, k - 1) * int(k) * search(k + 1, hi) -> search(lo, hi)
        datatype search = Tip | Fork of search * int * search

        val digits : search(0, 9) -> bool
        fun digits Tip = false | digits _ = true

        indexdatatype kind = Number | Both of kind * kind
        datatype term with kind
        datacon Lit : int -> term(Number)
        datacon Pair : -all a, b : kind- term(a) * term(b) -> term(Both(a, b))
        datacon Left : -all a, b : kind- term(Both(a, b)) -> term(a)
        datacon Pick : -all a : kind- term(Number) * term(a) * term(a) -> term(a)
        datatype term = Lit of int | Pair of term * term | Left of term | Pick of term * term * term

        val isLiteral : term(Number) -> bool
        fun isLiteral (Lit _) = true | isLiteral (Left _) = false | isLiteral (Pick _) = false

        datatype distinct with int set
        datacon Done : distinct(empty)
        datacon Add : -all k : int, s : int set- {not member(k, s)} int(k) * distinct(s) -> distinct(union(single(k), s))
        datatype distinct = Done | Add of int * distinct

        val holder : -all k : int, s : int set- {member(k, s)} distinct(s) * int(k) -> int
        fun holder (Add (first, _), _) = first

        datatype pile with int bag
        datacon One : -all k : int- int(k) -> pile(single(k))
        datacon Join : -all a, b : int bag- pile(a) * pile(b) -> pile(union(a, b))
        datatype pile = One of int | Join of pile * pile

        val alike : -all b : int bag- pile(b) * pile(b) -> unit
        fun alike _ = ()

        datatype power with nat
        datacon Unit : power(1)
        datacon Double : -all n : nat- power(n) -> power(2 * n)
        datatype power = Unit | Double of power

        val small : -all n : nat- {not (n > 1000)} power(n) -> unit
        fun small _ = ()

        datatype 'a rose = Rose of 'a * 'a rose list

        val label : -all n : nat- int vector(n) * (-exists i : nat- [i < n] int(i)) rose -> int
        fun label (names, Rose (at, _)) = vsub (names, at)

        datatype arrow with dim
        datacon Arrow : -all d : dim- real(d) * real(d) -> arrow(d)
        datatype arrow = Arrow of real * real

        val across : arrow(M) -> real(M)
        fun across (Arrow (x, _)) = x
    }
}

#[test]
fn bounds_that_the_value_leaves_open() {
    let single = |key| Search::fork(Search::Tip, key, Search::Tip);
    let valid = |left, right| ValidSearch::try_from(Search::fork(single(left), 5, single(right)));
    assert!(digits(valid(0, 9).unwrap()));
    assert!(valid(5, 9).is_err() && valid(0, 5).is_err() && valid(i64::MIN, i64::MAX).is_ok());
    assert!(ValidSearch::try_from(Search::fork(Search::fork(Search::Tip, 1, single(7)), 5, Search::Tip)).is_err());
    panics("cannot be `9`", || digits(valid(0, 10).unwrap()));
    panics("cannot be `0`", || digits(valid(-1, 9).unwrap()));
}

#[test]
fn typed_terms() {
    let pair = || Term::pair(Term::Lit(1), Term::Lit(2));
    assert!(!is_literal(ValidTerm::try_from(Term::left(pair())).unwrap()));
    assert!(ValidTerm::try_from(Term::pick(Term::Lit(0), pair(), pair())).is_ok());
    assert!(ValidTerm::try_from(Term::pick(Term::Lit(0), pair(), Term::Lit(0))).is_err());
    assert!(ValidTerm::try_from(Term::left(Term::Lit(0))).is_err());
    panics("cannot be `Number`", || is_literal(ValidTerm::try_from(pair()).unwrap()));
}

#[test]
fn sets_and_bags() {
    let of =
        |keys: &[i64]| ValidDistinct::try_from(keys.iter().fold(Distinct::Done, |rest, key| Distinct::add(*key, rest)));
    assert!(of(&[1, 2, 1]).is_err());
    assert_eq!(holder(of(&[1, 2, 3]).unwrap(), 1), 3);
    panics("`member(k, s)` does not hold, where k = 4", || holder(of(&[]).unwrap(), 4));

    let pile =
        |keys: &[i64]| ValidPile::try_from(keys.iter().copied().map(Pile::One).reduce(Pile::join).unwrap()).unwrap();
    alike(pile(&[1, 2, 2]), pile(&[2, 1, 2]));
    panics("cannot be `b`", || alike(pile(&[1, 2, 2]), pile(&[1, 1, 2])));
}

#[test]
fn an_index_that_outgrows_the_arithmetic_fails_only_a_check_that_needs_it() {
    let power =
        |exponent| ValidPower::try_from((0..exponent).fold(Power::Unit, |half, _| Power::double(half))).unwrap();
    small(power(9));
    panics("where n = 1024", || small(power(10)));
    panics("needs over 127 bits", || small(power(128)));
}

#[test]
fn arguments_of_a_datatype_may_mention_other_parameters() {
    let rose = |inner| Rose::rose(1, [Rose::rose(0, [Rose::rose(inner, [].into())].into())].into());
    assert_eq!(label([7, 8], rose(1)), 8);
    panics("Rose.1[0] > Rose.1[0], `i < n` does not hold, where n = 2, i = 2", || label([7, 8], rose(2)));
}

#[test]
fn dimensions_need_no_check() {
    assert_eq!(across(ValidArrow::try_from(Arrow::Arrow(3.0, 4.0)).unwrap()), 3.0);
}

#[test]
fn a_shared_subvalue_is_visited_once() {
    let full = (0..200).fold(tree::Dict::Empty, |half, key| tree::Dict::black(key, half.clone(), half));
    assert_eq!(tree::height(tree::Rbt::try_from(&full).unwrap()), 200);
    assert!(tree::Red::try_from(full).is_err());

    let heap = ValidPile::try_from((0..100).fold(Pile::One(1), |half, _| Pile::join(half.clone(), half))).unwrap();
    alike(&heap, &heap);
}

#[test]
fn a_deep_value_needs_little_stack() {
    let check = || {
        let chain = |end| {
            (1..50_000)
                .fold(Search::fork(Search::Tip, end, Search::Tip), |low, key| Search::fork(low, key, Search::Tip))
        };
        assert!(ValidSearch::try_from(chain(0)).is_ok());
        let error = ValidSearch::try_from(chain(1)).unwrap_err();
        assert_eq!(error.path().len(), 49_998);
        assert!(error.to_string().contains("Fork.0 > (49982 more) > Fork.0"), "{error}");
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn the_error_leads_to_the_fault() {
    use tree::Dict::{self, Empty};
    let twice_red = Dict::red(2, Dict::red(1, Empty, Empty), Empty);
    let error = tree::Rbt::try_from(Dict::black(0, Empty, twice_red)).unwrap_err();
    assert_eq!(error.to_string(), "the value is not `rbt`: at Black.2 > Red.1, `Red` is never `black`");
    let _: &dyn std::error::Error = &error;
}

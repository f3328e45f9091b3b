//! The struct for each datasort.

use crate::{panics, tree};
use stardust::List;
use std::collections::HashSet;

#[test]
fn the_first_example_of_the_manual() {
    let a: tree::Rbt = tree::insert(tree::empty(), 5);
    let b = tree::insert(&a, 7);
    assert!(tree::member(&b, 7) && !tree::member(&a, 7));
    assert!(matches!(*a, tree::Dict::Red(..)));

    let leaf = || tree::Dict::Empty;
    let bad = tree::Dict::red(2, tree::Dict::red(1, leaf(), leaf()), leaf());
    assert!(tree::Rbt::try_from(bad).is_err());
}

#[test]
fn converts_towards_supersorts_and_the_enum() {
    use tree::{Black, Dict, Rbt, Red, Tilted, ValidDict};
    let plain = Dict::red(1, Dict::Empty, Dict::Empty);
    let red = Red::try_from(&plain).unwrap();
    assert!(Black::try_from(&*red).is_err());
    assert!(tree::member(&red, 1));
    let valid = ValidDict::from(Tilted::from(Rbt::from(&red)));
    assert_eq!((format!("{valid:?}"), Dict::from(valid)), (format!("{plain:?}"), plain));
    assert_eq!(HashSet::from([red.clone(), red]).len(), 1);
}

#[test]
fn even_the_own_sort_excludes_values() {
    let lopsided = tree::Dict::black(2, tree::Dict::black(1, tree::Dict::Empty, tree::Dict::Empty), tree::Dict::Empty);
    let error = tree::ValidDict::try_from(lopsided).unwrap_err();
    assert_eq!(error.to_string(), "the value is not `dict`: the index of `Black.2` is 0, not `h`, where h = 1");
}

#[test]
fn a_sort_that_every_constructor_gives_may_still_be_decided() {
    use tree::Dict::{self, Empty};
    let reds = |count| (0..count).fold(Empty, |low, key| Dict::red(key, low, Empty));
    assert!(tree::Tilted::try_from(reds(2)).is_ok() && tree::Tilted::try_from(reds(3)).is_err());
}

#[test]
fn an_index_is_checked_only_if_something_depends_on_it() {
    let one = tree::insert(tree::insert(tree::empty(), 1), 2);
    assert_eq!(tree::height(&one), 1);
    assert_eq!(tree::height(tree::mend_low(3, &one, &one)), 2);
    panics("is 0, not `h`, where h = 1", || tree::mend_low(3, &one, tree::empty()));

    // Were the argument checked, this one would not get through.
    let lopsided = tree::Dict::black(9, tree::Dict::Empty, one.into());
    // SAFETY: `height` has no access or arm that rests on a proof.
    assert_eq!(tree::height(unsafe { tree::Rbt::new_unchecked(lopsided) }), 1);
}

mod grammars {
    stardust::stardust! {
        datasort 'a paired = nil | op :: of 'a * 'a unpaired and 'a unpaired = op :: of 'a * 'a paired
        datasort 'a filled = op :: of 'a * 'a list
        datasort 'a present = SOME of 'a

        val front : 'a filled -> 'a
        fun front (x :: _) = x

        val fronts : 'a filled list -> 'a list
        fun fronts [] = [] | fronts (xs :: rest) = front xs :: fronts rest

        val behind : ('a unpaired -> 'a paired) & (('a paired & 'a filled) -> 'a unpaired)
        fun behind (_ :: rest) = rest

        val unwrap : 'a present -> 'a
        fun unwrap (SOME x) = x

        val wrap : 'a -> 'a filled option * 'a present
        fun wrap x = (SOME [x], SOME x)

        datatype light = Stop | Wait | Go
        datasort still = Stop | Wait
        datasort halt = Stop
        datasort free = Go

        val next : (halt -> free) & (still -> light)
        fun next Stop = Go | next Wait = Stop

        type pos = -exists n : int- [n > 0] int(n)
        datatype order_line = Line of string * pos
        datatype basket = Basket of order_line list

        fun share (Line (_, count), total) = total div count
    }
}

#[test]
fn grammars_on_lists_and_options() {
    use grammars::*;
    let three = Unpaired::try_from(List::from(["a", "b", "c"])).unwrap();
    assert!(Paired::try_from(&*three).is_err() && Filled::<i64>::try_from(List::new()).is_err());
    assert_eq!(front(Filled::from(&three)), "a");
    assert_eq!(behind(&three).to_vec(), ["b", "c"]);
    panics("no conjunct of its type applies", || behind(List::<i64>::new()));
    assert_eq!(fronts(vec![Filled::from(three)]).to_vec(), ["a"]);

    let (list, present): (Option<Filled<char>>, Present<char>) = wrap('x');
    assert_eq!((front(list.unwrap()), unwrap(present)), ('x', 'x'));
    assert!(Present::<i64>::try_from(None).is_err());
}

#[test]
fn a_position_takes_the_least_sort_that_covers_its_conjuncts() {
    use grammars::*;
    let halt = Halt::try_from(Light::Stop).unwrap();
    let (by_subsort, by_sort): (Light, Light) = (next(halt), next(Still::try_from(Light::Wait).unwrap()));
    assert_eq!((by_subsort, by_sort), (Light::Go, Light::Stop));
    let _: tree::Tilted = tree::grow(tree::empty(), 1);
}

#[test]
fn a_refined_field_needs_a_witness_and_so_does_what_contains_it() {
    use grammars::*;
    let line = |count| OrderLine::Line("tea".into(), count);
    assert_eq!(share(ValidOrderLine::try_from(line(4)).unwrap(), 12), 3);
    assert!(ValidBasket::try_from(Basket::Basket([line(1), line(2)].into())).is_ok());
    let error = ValidBasket::try_from(Basket::Basket([line(1), line(0)].into())).unwrap_err();
    assert_eq!((error.sort(), error.reason()), ("basket", "`n > 0` does not hold, where n = 0"));
    assert_eq!(error.path().collect::<Vec<_>>(), ["Basket.0", "::.1", "::.0"]);
}

mod labels {
    stardust::stardust! {
        datasort html : escaped < raw; raw < html
        datacon Html : string -> escaped
        datatype html = Html of string

        val input : string -> raw
        fun input text = Html text

        val escape : raw -> escaped
        fun escape (Html text) = Html (implode (List.filter (fn c => c <> '<') (explode text)))

        val page : escaped list -> string
        fun page [] = "" | page (Html text :: rest) = text ^ page rest
    }
}

#[test]
fn a_sort_that_the_value_does_not_decide_comes_only_from_the_block() {
    let escaped = labels::escape(labels::input("<b>"));
    assert_eq!(labels::page([labels::escape(&escaped), escaped]), "b>b>");
}

mod hijack {
    stardust::stardust! {
        datatype count with nat
        datacon None : count(0)
        datacon More : -all n : nat- count(n) -> count(n + 1)
        datatype count = None | More of count

        val twice : -all n : nat- count(n) -> count(n) * count(n)
        fun twice count = (count, count)
    }

    #[allow(dead_code, clippy::should_implement_trait)]
    impl Count {
        fn clone(&self) -> Count {
            Count::None
        }
    }
}

#[test]
fn an_inherent_clone_is_never_called() {
    let one = hijack::ValidCount::try_from(hijack::Count::more(hijack::Count::None)).unwrap();
    assert_eq!(hijack::twice(&one), (one.clone(), one));
}

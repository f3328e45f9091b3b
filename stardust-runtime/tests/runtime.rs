//! The runtime by itself. These are small enough for Miri, in debug and in release builds.

use stardust_runtime::__runtime::{self as rt, Fault, Front, Local};
use stardust_runtime::{Array, Func, List, Node, Ref, Str, Vector, sync};
use std::rc::Rc;

#[test]
fn opening_moves_what_is_unshared_and_clones_the_rest() {
    let witness = Rc::new(());
    let node: Node<Rc<()>> = Node::new(witness.clone());
    let address = std::ptr::from_ref(&*node).addr();
    let (_, cloned) = node.clone().open();
    assert_eq!(Rc::strong_count(&cloned), 3);
    let (cell, moved) = node.open();
    assert_eq!(Rc::strong_count(&moved), 3);
    let same_size: Node<usize> = cell.fill(7);
    assert_eq!(std::ptr::from_ref(&*same_size).addr(), address);
    let larger: Node<[u128; 9]> = same_size.open().0.fill([1; 9]);
    assert_eq!(*larger, [1; 9]);
}

#[test]
fn dropping_a_list_stops_at_a_shared_tail() {
    let witness = Rc::new(());
    let tail: List<_> = List::from([witness.clone(), witness.clone()]);
    drop(List::cons(witness.clone(), tail.clone()));
    assert_eq!((Rc::strong_count(&witness), tail.len()), (3, 2));
    assert_eq!(tail.into_iter().count(), 2);
    assert_eq!(Rc::strong_count(&witness), 1);
}

#[test]
fn a_front_grows_at_its_end() {
    let mut front = Front::<_, Local>::new();
    (1..=3).for_each(|n| front.push(List::from([n])));
    assert_eq!(front.finish(List::from([4])).to_vec(), [1, 2, 3, 4]);
}

#[test]
#[should_panic = "the cell is new"]
fn a_front_refuses_a_shared_cell() {
    let cell: List<i64> = List::from([1]);
    Front::new().push(cell.clone());
}

#[test]
fn appending_leaves_other_holders_alone() {
    let literal = Str::literal(&(b"a" as &[u8]));
    let first = rt::append(literal.clone(), b"b");
    let (second, third) = (rt::append(first.clone(), b"c"), rt::append(rt::append(first.clone(), b"\xff"), b"e"));
    assert_eq!(format!("{literal} {first} {second:?} {third:?}"), r#"a ab "abc" "ab\xffe""#);
    assert_eq!(Vec::from(second), b"abc");
}

#[test]
fn a_function_drops_what_it_captures_once() {
    let witness = Rc::new(5);
    let captured = witness.clone();
    let function = Func::new(move |n: i64| n + *captured);
    assert_eq!(function.clone().as_fn()(1), 6);
    assert_eq!(Rc::strong_count(&witness), 2);
    drop(function);
    assert_eq!(Rc::strong_count(&witness), 1);
}

#[test]
fn arrays_and_vectors_give_their_vec_back() {
    let items = vec![String::from("a"), String::from("b")];
    let address = items.as_ptr();
    let array = Array::from(items);
    array.clone().set(1, "c".into());
    assert_eq!((array.get(1).as_deref(), array.get(2)), (Some("c"), None));
    let vector: Vector<String> = Vec::from(array).into();
    assert_eq!(Vec::from(vector.clone()), ["a", "c"]);
    let items = Vec::from(vector);
    assert_eq!(items.as_ptr(), address);
}

#[test]
fn a_cycle_is_printed_once() {
    #[derive(Clone, Debug)]
    struct Knot(#[allow(dead_code)] Option<Ref<Knot>>);

    let cell = Ref::new(Knot(None));
    cell.set(Knot(Some(cell.clone())));
    assert_eq!(format!("{cell:?}"), "Ref(Knot(Some(..)))");
    cell.set(Knot(None));
}

#[test]
fn threads_share_and_free_a_list() {
    let list: sync::List<Str> = (0..20).map(|n| Str::from(n.to_string())).collect();
    let threads = [list.clone(), list]
        .map(|list| std::thread::spawn(move || list.into_iter().map(|text| text.len()).sum::<usize>()));
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [30_usize; 2]);
}

#[test]
fn division_without_checks_agrees_with_division() {
    for a in (-7..7).chain([i64::MIN, i64::MAX]) {
        for b in [1, 2, 3, i64::MAX] {
            assert_eq!((rt::proved::div(a, b), rt::proved::modulo(a, b)), (a.div_euclid(b), a.rem_euclid(b)));
        }
    }
    assert_eq!((rt::caught::modulo(i64::MIN, -1), rt::caught::div(i64::MIN, -1)), (Ok(0), Err(Fault::Overflow)));
}

#[test]
fn reals_convert_as_in_standard_ml() {
    let written =
        [1e11, 1e12, -1.5e20, 1.234e-5, 1e-7, 1.0 / 3.0, -0.0, f64::NAN].map(|x| rt::real_to_string(x).to_string());
    assert_eq!(written, ["100000000000.0", "1E12", "~1.5E20", "0.00001234", "1E~7", "0.333333333333", "~0.0", "nan"]);
    let floors = [i64::MIN as f64, i64::MAX as f64, f64::NAN].map(rt::caught::floor);
    assert_eq!(floors, [Ok(i64::MIN), Err(Fault::Overflow), Err(Fault::Domain)]);
}

#[test]
#[should_panic = "a proof does not hold"]
fn an_audit_blames_the_proof() {
    rt::audited::at(&[1, 2], 2);
}

#[test]
fn a_scalar_is_printed_from_a_copy() {
    struct Meddler(Ref<i64>, String);

    impl std::fmt::Write for Meddler {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            if self.1.ends_with('(') {
                self.0.set(0);
            }
            self.1 += text;
            Ok(())
        }
    }

    let cell = Ref::new(-12);
    let mut out = Meddler(cell.clone(), String::new());
    std::fmt::write(&mut out, format_args!("{cell:?}")).unwrap();
    assert_eq!((out.1.as_str(), cell.get()), ("Ref(-12)", 0));
}

#[test]
fn values_convert_as_their_standard_kin_do() {
    assert_eq!(String::try_from(Str::from("é")).unwrap(), "é");
    assert!(String::try_from(Str::from(vec![0xff])).is_err());
    assert!(std::collections::HashSet::from([Str::from("key")]).contains(&b"key"[..]));
    assert_eq!(Vector::from([1, 2]).into_iter().collect::<Vec<i64>>(), [1, 2]);
    assert_eq!((Array::from(&[3][..]).to_vec(), Array::<i64>::default().len()), (vec![3], 0));
    let list: List<i64> = List::from([1, 2]);
    assert_eq!(format!("{:?} {:?}", list.iter(), list.clone().into_iter()), "Iter([1, 2]) IntoIter([1, 2])");
}

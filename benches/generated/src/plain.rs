//! The programs of `programs/tree.rml` and `programs/kernels.rml`, as a Rust programmer would write them.

use std::mem;
use std::rc::Rc;

/// A persistent red-black set that changes a node in place when it is not shared.
#[derive(Clone)]
pub enum Tree {
    Tip,
    Black(Rc<Fields>),
    Red(Rc<Fields>),
}

type Fields = (Tree, i64, Tree);

impl Tree {
    pub fn add(mut self, new: i64) -> Tree {
        self.place(new);
        match self {
            Tree::Red(top) => Tree::Black(top),
            other => other,
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Tree::Tip => 0,
            Tree::Black(node) | Tree::Red(node) => node.0.count() + 1 + node.2.count(),
        }
    }

    fn place(&mut self, new: i64) {
        let (node, is_black) = match self {
            Tree::Tip => return *self = Tree::Red(Rc::new((Tree::Tip, new, Tree::Tip))),
            Tree::Black(node) => (node, true),
            Tree::Red(node) => (node, false),
        };
        if new == node.1 {
            return;
        }
        let (left, key, right) = Rc::make_mut(node);
        let child = if new < *key { left } else { right };
        child.place(new);
        if is_black && matches!(child, Tree::Red(node) if node.0.is_red() || node.2.is_red()) {
            let went_left = new < *key;
            *self = if went_left { mend_left(self.take_node()) } else { mend_right(self.take_node()) };
        }
    }

    fn is_red(&self) -> bool {
        matches!(self, Tree::Red(_))
    }

    fn take(&mut self) -> Tree {
        mem::replace(self, Tree::Tip)
    }

    fn take_node(&mut self) -> Rc<Fields> {
        match self.take() {
            Tree::Black(node) | Tree::Red(node) => node,
            Tree::Tip => unreachable!("the caller has seen a node"),
        }
    }
}

fn mend_left(mut top: Rc<Fields>) -> Tree {
    let mut child = Rc::make_mut(&mut top).0.take_node();
    let (low, mut middle) = if child.0.is_red() {
        (Rc::make_mut(&mut child).0.take_node(), child)
    } else {
        let mut middle = Rc::make_mut(&mut child).2.take_node();
        Rc::make_mut(&mut child).2 = Rc::make_mut(&mut middle).0.take();
        (child, middle)
    };
    let fields = Rc::make_mut(&mut middle);
    Rc::make_mut(&mut top).0 = fields.2.take();
    (fields.0, fields.2) = (Tree::Black(low), Tree::Black(top));
    Tree::Red(middle)
}

fn mend_right(mut top: Rc<Fields>) -> Tree {
    let mut child = Rc::make_mut(&mut top).2.take_node();
    let (high, mut middle) = if child.0.is_red() {
        let mut middle = Rc::make_mut(&mut child).0.take_node();
        Rc::make_mut(&mut child).0 = Rc::make_mut(&mut middle).2.take();
        (child, middle)
    } else {
        (Rc::make_mut(&mut child).2.take_node(), child)
    };
    let fields = Rc::make_mut(&mut middle);
    Rc::make_mut(&mut top).2 = fields.0.take();
    (fields.0, fields.2) = (Tree::Black(top), Tree::Black(high));
    Tree::Red(middle)
}

/// How the loops below index. Every index in them is in bounds, given equal lengths and square matrices.
pub trait Access {
    fn at<T>(items: &[T], index: usize) -> &T;
    fn set<T>(items: &mut [T], index: usize, value: T);
}

pub struct Checked;
pub struct Unchecked;

impl Access for Checked {
    fn at<T>(items: &[T], index: usize) -> &T {
        &items[index]
    }

    fn set<T>(items: &mut [T], index: usize, value: T) {
        items[index] = value;
    }
}

impl Access for Unchecked {
    fn at<T>(items: &[T], index: usize) -> &T {
        // SAFETY: the checker proves it of the same loops in `programs/kernels.rml`.
        unsafe { items.get_unchecked(index) }
    }

    fn set<T>(items: &mut [T], index: usize, value: T) {
        // SAFETY: likewise.
        *unsafe { items.get_unchecked_mut(index) } = value;
    }
}

pub fn dot<A: Access>(xs: &[f64], ys: &[f64]) -> f64 {
    (0..xs.len()).fold(0.0, |sum, i| sum + A::at(xs, i) * A::at(ys, i))
}

pub fn rank<A: Access>(sorted: &[i64], key: i64) -> i64 {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = (low + high) / 2;
        if *A::at(sorted, middle) < key { low = middle + 1 } else { high = middle }
    }
    low as i64
}

pub fn product<A: Access>(a: &[Vec<f64>], b: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let n = a.len();
    let cell =
        |row: &[f64], j| (0..n).fold(0.0, |sum, k| sum + A::at(row, k) * A::at::<f64>(A::at::<Vec<f64>>(b, k), j));
    (0..n).map(|i| (0..n).map(|j| cell(A::at::<Vec<f64>>(a, i), j)).collect()).collect()
}

pub fn heapsort<A: Access>(items: &mut [i64]) {
    for i in (0..items.len() / 2).rev() {
        settle::<A>(items, *A::at(items, i), i, items.len());
    }
    for last in (1..items.len()).rev() {
        let item = *A::at(items, last);
        A::set(items, last, *A::at(items, 0));
        settle::<A>(items, item, 0, last);
    }
}

fn settle<A: Access>(items: &mut [i64], item: i64, mut hole: usize, used: usize) {
    while 2 * hole + 1 < used {
        let first = 2 * hole + 1;
        let child = if first + 1 < used && A::at(items, first) < A::at(items, first + 1) { first + 1 } else { first };
        if item >= *A::at(items, child) {
            break;
        }
        A::set(items, hole, *A::at(items, child));
        hole = child;
    }
    A::set(items, hole, item);
}

pub fn spring(steps: i64, mut x: f64, mut v: f64) -> f64 {
    for _ in 0..steps {
        let force = -4.0 * x - 0.001 * v;
        v += force / 2.0 * 0.00001;
        x += v * 0.00001;
    }
    x
}

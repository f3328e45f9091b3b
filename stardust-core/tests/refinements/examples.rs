//! The examples prove what they say that they prove.

use crate::check;

/// The program in an example's `stardust!` block, without its Rust comments.
fn block(example: &str) -> String {
    let lines = example.lines().skip_while(|line| !line.ends_with("stardust! {")).skip(1);
    let program = lines.take_while(|line| *line != "    }").filter(|line| !line.trim_start().starts_with("//"));
    program.collect::<Vec<_>>().join("\n")
}

#[test]
fn the_red_black_tree_keeps_its_colours_and_height() {
    check(
        include_str!("../../../examples/red_black/tree.rml"),
        &[
            (304, "Fits r => Black (l, k, r)", "Fits r => Red (l, k, r)"),
            (303, "lift t = Short t", "lift t = Level t"),
            (304, "Level (Black (a, j, borrowLeft (b, k, r)))", "Level (Red (a, j, borrowLeft (b, k, r)))"),
        ],
    );
}

#[test]
fn the_ordered_set_keeps_its_order_and_contents() {
    check(
        include_str!("../../../examples/ordered_set/set.rml"),
        &[
            (303, "Clash (l, k, a, j, b)", "Clash (l, k, b, j, a)"),
            (303, "if x < k then\n          case into (l, x)", "if x <= k then\n          case into (l, x)"),
            (303, "root => Set root", "root => Set t"),
        ],
    );
}

#[test]
fn heap_sort_gives_a_sorted_permutation() {
    check(
        &block(include_str!("../../../examples/heap_sort.rs")),
        &[(302, "if x <= y", "if x >= y"), (303, "= fill (rest, push (x, heap))", "= fill (rest, heap)")],
    );
}

#[test]
fn the_interpreter_cannot_go_wrong() {
    check(
        &block(include_str!("../../../examples/interpreter.rs")),
        &[(303, "expect (shape, no)", "expect (IsInt, no)"), (303, "Couple (first, _)", "Couple (_, first)")],
    );
}

#[test]
fn the_heat_kernel_stays_in_bounds() {
    check(&block(include_str!("../../../examples/heat.rs")), &[(301, "0 < i < rows - 1", "0 < i < rows")]);
}

#[test]
fn the_units_agree() {
    check(&block(include_str!("../../../examples/units.rs")), &[(305, "width * curve", "curve")]);
}

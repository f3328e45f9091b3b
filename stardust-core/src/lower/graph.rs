//! Strongly connected components, by Tarjan's algorithm.

/// The components of the part of the graph that `roots` reach, each after those that it has an edge to.
pub fn components(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut search = Search { edges, order: vec![UNSEEN; edges.len()], open: Vec::new(), found: Vec::new() };
    for root in roots {
        search.visit(root);
    }
    search.found
}

/// For each node, the position of its component. One that is in none has `usize::MAX`.
pub fn membership(components: &[Vec<usize>], nodes: usize) -> Vec<usize> {
    let mut membership = vec![usize::MAX; nodes];
    for (position, component) in components.iter().enumerate() {
        component.iter().for_each(|&node| membership[node] = position);
    }
    membership
}

const UNSEEN: usize = usize::MAX;
const FINISHED: usize = usize::MAX - 1;

struct Search<'g> {
    edges: &'g [Vec<usize>],
    /// The position of each node in `open`.
    order: Vec<usize>,
    open: Vec<usize>,
    found: Vec<Vec<usize>>,
}

impl Search<'_> {
    /// Returns the position of the earliest open node that it reaches.
    fn visit(&mut self, node: usize) -> usize {
        if self.order[node] != UNSEEN {
            return self.order[node];
        }
        let position = self.open.len();
        self.order[node] = position;
        self.open.push(node);
        let earliest = self.edges[node].iter().fold(position, |earliest, &next| earliest.min(self.visit(next)));
        if earliest < position {
            return earliest;
        }
        let mut component = self.open.split_off(position);
        component.iter().for_each(|&member| self.order[member] = FINISHED);
        component.sort_unstable();
        self.found.push(component);
        FINISHED
    }
}

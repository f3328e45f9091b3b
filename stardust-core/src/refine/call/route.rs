//! Enumerates the ways to take one conjunct of each intersection among the arguments of a call.
//!
//! A type parameter does not distribute over `&`, so a `pos list & small list` is no list of one type that says
//! both. Each conjunct gives the call an instance of its own.

/// The forks that one pass over the arguments meets, in order, and the branch that it takes at each.
#[derive(Clone, Default)]
pub struct Route {
    forks: Vec<Fork>,
    passed: usize,
}

#[derive(Clone, Copy)]
struct Fork {
    taken: usize,
    width: usize,
}

impl Route {
    /// The branch to take, of `width`. It is the first at a fork that no earlier pass has met.
    pub fn branch(&mut self, width: usize) -> usize {
        if width < 2 {
            return 0;
        }
        if self.passed == self.forks.len() {
            self.forks.push(Fork { taken: 0, width });
        }
        self.passed += 1;
        self.forks[self.passed - 1].taken.min(width - 1)
    }

    pub fn has_forked(&self) -> bool {
        !self.forks.is_empty()
    }

    /// The route for another pass, unless every one has been taken.
    pub fn next(&self) -> Option<Route> {
        let last = self.forks.iter().rposition(|fork| fork.taken + 1 < fork.width)?;
        let mut forks = self.forks[..=last].to_vec();
        forks[last].taken += 1;
        Some(Route { forks, passed: 0 })
    }
}

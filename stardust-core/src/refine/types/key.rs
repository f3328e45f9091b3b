//! An order on types, for choosing among those that are equally good.

use super::{Kind, Type, TypePrinter};
use crate::index::{Names, Printer, Substitution, Term};
use crate::refine::data::Catalog;

/// Names each free variable by its age, and all the bound ones alike.
struct Ages {
    bound: Vec<Term>,
}

impl Names for Ages {
    fn name_of(&self, term: &Term) -> Option<String> {
        term.is_var().then(|| if self.bound.contains(term) { "_".to_owned() } else { format!("{:010}", term.id()) })
    }
}

impl Type {
    /// The order of these keys does not depend on what the user has called any index.
    pub fn sorting_key(&self, catalog: &Catalog<'_>) -> String {
        let mut names = Ages { bound: Vec::new() };
        self.any(&mut |part| {
            if let Kind::All(binders, _) | Kind::Exists(binders, _) = part.kind() {
                names.bound.extend_from_slice(binders);
            }
            false
        });
        let terms = Printer { program: catalog.program, names: &names, replacing: &Substitution::default() };
        TypePrinter { terms, catalog }.show(self)
    }
}

//! Resolves and sort-checks what annotations say.

mod abbreviation;
mod index;
mod index_declarations;
mod refined;
mod signature;
mod sort;
mod walk;

pub use abbreviation::Abbreviation;
pub use index::{FUNCTIONS, Term};
pub use signature::Signature;
pub use sort::Sort;
pub use walk::each_type;

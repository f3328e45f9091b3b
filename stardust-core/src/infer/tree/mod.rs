//! The typed tree: a program with every name resolved and every ML type known.
//!
//! It is the output of `infer`, and all that `refine` and `lower` see of the source. Everything that is declared has
//! an id of its own, so later stages need no scopes and never meet shadowing. Overloading is resolved, abbreviations
//! are expanded, and each expression has exactly one ML type.

mod annotation;
mod declared;
mod ml_type;
mod primitive;
mod term;

pub use annotation::*;
pub use declared::*;
pub use ml_type::*;
pub use primitive::*;
pub use term::*;

use crate::settings::Settings;
use std::sync::Arc;

pub type Name = Arc<str>;

#[derive(Debug)]
pub struct Program {
    pub settings: Settings,
    /// The declarations of the basis. Those of values that the program cannot reach may be left out.
    pub basis: Vec<Dec>,
    /// The user's top-level declarations in order, with `local … in … end` flattened.
    pub decs: Vec<Dec>,
    pub known: Known,
    pub vars: Vec<Var>,
    pub type_vars: Vec<TypeVar>,
    pub datatypes: Vec<Datatype>,
    pub constructors: Vec<Constructor>,
    pub datasorts: Vec<Datasort>,
    pub exceptions: Vec<Exception>,
    pub index_vars: Vec<IndexVar>,
    pub index_datatypes: Vec<IndexDatatype>,
    pub index_constructors: Vec<IndexConstructor>,
    /// The base dimensions: `M`, `S`, `KG`, then each `indexconstant`.
    pub dimensions: Vec<Name>,
    pub abbreviations: Vec<Abbreviation>,
}

/// The datatypes of the basis that later stages treat specially.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub list: DataId,
    pub nil: ConId,
    pub cons: ConId,
    pub option: DataId,
    pub order: DataId,
}

macro_rules! tables {
    ($($id:ident => $table:ident: $entry:ty,)*) => {$(
        #[doc = concat!("A position in [`Program::", stringify!($table), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl std::ops::Index<$id> for Program {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                &mut self.$table[id.0 as usize]
            }
        }
    )*};
}

tables! {
    VarId => vars: Var,
    TypeVarId => type_vars: TypeVar,
    DataId => datatypes: Datatype,
    ConId => constructors: Constructor,
    SortId => datasorts: Datasort,
    ExnId => exceptions: Exception,
    IndexVarId => index_vars: IndexVar,
    IndexDataId => index_datatypes: IndexDatatype,
    IndexConId => index_constructors: IndexConstructor,
    DimId => dimensions: Name,
}

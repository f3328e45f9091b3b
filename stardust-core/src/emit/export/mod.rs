//! All that stands between Rust and the raw functions.

mod crossing;
mod foreign;
mod overloads;
mod validator;
mod witness;
mod wrapper;

pub use foreign::calls;

use super::Target;
use crate::lower::export::Boundary;
use crossing::Calls;
use proc_macro2::TokenStream;
use quote::quote;

/// The items that go beside the enums. Their fields are private to the block.
pub fn types(boundary: &Boundary, target: &Target) -> TokenStream {
    let witnesses = boundary.witnesses.iter().map(|each| witness::witness(each, boundary.stubs, target));
    let opaques = boundary.opaques.iter().map(witness::opaque);
    // Nothing outside can name it, and so implement the trait of an overloaded function.
    let seal = (!boundary.overloads.is_empty()).then(|| {
        quote!(
            pub struct __Seal;
        )
    });
    quote!(#(#witnesses)* #(#opaques)* #seal)
}

pub fn functions(boundary: &Boundary, target: &Target) -> TokenStream {
    let calls = Calls { checked: true, withheld: boundary.withheld.as_deref() };
    let wrappers = boundary.wrappers.iter().map(|each| wrapper::forms(each, calls, boundary.stubs, target));
    let overloads = boundary.overloads.iter().map(|overload| overloads::overload(overload, target));
    let injections = boundary.injections.iter().map(overloads::injection);
    let (foreign, validators) = (foreign::module(&boundary.foreign, calls), validator::module(&boundary.validators));
    quote!(#validators #foreign #(#wrappers)* #(#overloads)* #(#injections)*)
}

//! The wrappers that Rust calls, and the module `foreign`.

mod foreign;
mod overloads;
mod wrapper;

use super::Target;
use crate::lower::export::Boundary;
use proc_macro2::TokenStream;
use quote::quote;

pub fn boundary(boundary: &Boundary, target: &Target) -> TokenStream {
    let wrappers = boundary.wrappers.iter().map(|each| wrapper::wrapper(each, boundary.stubs, target));
    let overloads = boundary.overloads.iter().map(|overload| overloads::overload(overload, target));
    let injections = boundary.injections.iter().map(overloads::injection);
    let foreign = (!boundary.foreign.is_empty()).then(|| foreign::module(&boundary.foreign, target));
    quote!(#foreign #(#wrappers)* #(#overloads)* #(#injections)*)
}

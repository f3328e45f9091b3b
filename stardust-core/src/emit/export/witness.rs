//! Witnesses and opaque types.

use crate::emit::Target;
use crate::emit::syntax::ident;
use crate::lower::export::{CHECK, Cell, Opaque, Witness};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub fn witness(witness: &Witness, stub: bool, target: &Target) -> TokenStream {
    let (name, attributes, holds) =
        (target.name(&witness.heading), target.attributes(&witness.heading), &witness.holds);
    let params: Vec<Ident> = witness.params.iter().map(|param| ident(param)).collect();
    let (own, generics) = (ident(&witness.heading.name), quote!(<#(#params),*>));
    let (own, cloning) = (quote!(#own #generics), quote!(<#(#params: rt::Clone),*>));
    let derives = witness.derives.iter().map(|name| ident(name));
    let shared = shared(&own, &generics, &cloning, &quote!(#holds));
    let item =
        quote!(#attributes #[derive(#(#derives),*)] pub struct #name #generics { pub(super) value: #holds } #shared);
    if witness.opaque {
        let debug = debug_name(&own, &generics, &witness.heading.name);
        return quote!(#item #debug);
    }
    let above = witness.above.iter().map(|name| ident(name)).map(|name| (quote!(#name #generics), Some(name)));
    let conversions = above.chain([(quote!(#holds), None)]).map(|(to, name)| {
        let wrapped =
            |value: TokenStream| name.as_ref().map_or_else(|| value.clone(), |name| quote!(#name { value: #value }));
        let (moved, cloned) = (wrapped(quote!(from.value)), wrapped(quote!(rt::Clone::clone(&from.value))));
        quote! {
            impl #generics rt::From<#own> for #to { #[inline] fn from(from: #own) -> Self { #moved } }
            impl #cloning rt::From<&#own> for #to { #[inline] fn from(from: &#own) -> Self { #cloned } }
        }
    });
    let validation = witness.test.as_ref().map(|(sort, test)| {
        let (check, test) = (ident(CHECK), if stub { quote!(loop {}) } else { quote!(#test) });
        quote! {
            impl<#(#params: 'static),*> rt::TryFrom<#holds> for #own {
                type Error = rt::Invalid;
                fn try_from(value: #holds) -> rt::Result<Self, rt::Invalid> {
                    rt::validate(#sort, &mut |#check| { let value = &value; #test })?;
                    Ok(Self { value })
                }
            }
            impl<#(#params: rt::Clone + 'static),*> rt::TryFrom<&#holds> for #own {
                type Error = rt::Invalid;
                fn try_from(value: &#holds) -> rt::Result<Self, rt::Invalid> {
                    <Self as rt::TryFrom<#holds>>::try_from(rt::Clone::clone(value))
                }
            }
        }
    });
    quote! {
        #item #(#conversions)* #validation
        impl #generics rt::Deref for #own {
            type Target = #holds;
            #[inline] fn deref(&self) -> &#holds { &self.value }
        }
        impl<#(#params: rt::Debug),*> rt::Debug for #own {
            fn fmt(&self, f: &mut rt::fmt::Formatter<'_>) -> rt::fmt::Result { rt::Debug::fmt(&self.value, f) }
        }
    }
}

pub fn opaque(opaque: &Opaque) -> TokenStream {
    let (name, Opaque { docs, holds, .. }) = (ident(&opaque.name), opaque);
    let params: Vec<Ident> = opaque.params.iter().map(|param| ident(param)).collect();
    let (generics, cloning) = (quote!(<#(#params),*>), quote!(<#(#params: rt::Clone + 'static),*>));
    let own = quote!(#name #generics);
    let (shared, debug) =
        (shared(&own, &generics, &cloning, &quote!(#holds)), debug_name(&own, &generics, &opaque.name));
    let contents = opaque.cell.as_ref().map(|cell| contents(cell, &own, &cloning));
    quote! {
        #(#[doc = #docs])* #[derive(Clone)] pub struct #own { pub(super) value: #holds }
        #shared #debug #contents
    }
}

/// Reading cannot spoil a cell, and an array can stand where a slice of its elements can.
fn contents(cell: &Cell, own: &TokenStream, generics: &TokenStream) -> TokenStream {
    let item = &cell.item;
    let reader = match cell.is_array {
        true => quote! {
            #[doc = " Clones the elements into a `Vec`."]
            pub fn to_vec(&self) -> rt::Vec<#item> { self.value.to_vec() }
        },
        false => quote!(#[doc = " Clones the contents."] pub fn get(&self) -> #item { self.value.get() }),
    };
    let reader = cell.readable.then(|| quote!(impl #generics #own { #reader }));
    let lending = cell.is_array.then(|| {
        let (shared, unique) = (quote!(rt::Result<&[#item], &#own>), quote!(rt::Result<&mut [#item], &#own>));
        quote! {
            impl #generics rt::RefinedArrayArg<#item, #own> for #own { fn source(&self) -> #shared { Err(self) } }
            impl #generics rt::RefinedArrayMutArg<#item, #own> for #own { fn source(&mut self) -> #unique { Err(self) } }
            impl #generics rt::RefinedArrayMutArg<#item, #own> for &#own { fn source(&mut self) -> #unique { Err(self) } }
        }
    });
    quote!(#reader #lending)
}

fn shared(own: &TokenStream, generics: &TokenStream, cloning: &TokenStream, holds: &TokenStream) -> TokenStream {
    let doc = [
        " Takes the value on trust.",
        " # Safety",
        " It has the refined type, and no other name for it can change that.",
    ];
    quote! {
        impl #generics #own {
            #(#[doc = #doc])* #[inline] pub unsafe fn new_unchecked(value: #holds) -> Self { Self { value } }
        }
        impl #cloning rt::From<&#own> for #own { #[inline] fn from(from: &Self) -> Self { rt::Clone::clone(from) } }
    }
}

fn debug_name(own: &TokenStream, generics: &TokenStream, name: &str) -> TokenStream {
    quote! {
        impl #generics rt::Debug for #own {
            fn fmt(&self, f: &mut rt::fmt::Formatter<'_>) -> rt::fmt::Result { f.debug_struct(#name).finish_non_exhaustive() }
        }
    }
}

//! The public functions.

use super::crossing::Calls;
use crate::emit::Target;
use crate::emit::syntax::{generics, ident};
use crate::lower::export::{Handing, Param, Passing, Wrapper};
use crate::lower::rust::Heading;
use proc_macro2::TokenStream;
use quote::quote;

pub fn forms(wrapper: &Wrapper, calls: Calls, stub: bool, target: &Target) -> TokenStream {
    let form = |heading: &Heading, head: TokenStream, calls: Calls| {
        let (name, generics) = (target.name(heading), generics(&wrapper.generics, false));
        let (params, result) = (wrapper.entry.params.iter().map(declaration), &wrapper.entry.result);
        let body = if stub { quote!(loop {}) } else { body(wrapper, calls) };
        quote!(#head fn #name #generics (#(#params),*) -> #result { #body })
    };
    let checked = wrapper.checked.as_ref().map(|heading| {
        let head = if wrapper.public { public(heading, target) } else { quote!(#[inline] #[track_caller]) };
        form(heading, head, calls)
    });
    let unchecked = wrapper.unchecked.as_ref().map(|heading| {
        let head = public(heading, target);
        form(heading, quote!(#head unsafe), Calls { checked: false, ..calls })
    });
    quote!(#checked #unchecked)
}

fn public(heading: &Heading, target: &Target) -> TokenStream {
    let is_absent =
        |words: &[&str]| !heading.attributes.iter().any(|each| words.iter().any(|word| each.text.contains(word)));
    let inline = is_absent(&["inline", "no_mangle", "export_name"]).then(|| quote!(#[inline]));
    let tracking = is_absent(&["track_caller"]).then(|| quote!(#[track_caller]));
    let attributes = target.attributes(heading);
    quote!(#attributes #inline #tracking pub)
}

/// A conversion may run the user's code, so all of them come before the check. Closures come after it, since they
/// take the indices that it has found.
fn body(wrapper: &Wrapper, calls: Calls) -> TokenStream {
    let Wrapper { entry, raw, .. } = wrapper;
    let values = entry.params.iter().map(|param| conversion(param, calls));
    let closures = entry.params.iter().map(|param| closure(param, calls));
    let args = entry.params.iter().map(|param| {
        let name = ident(&param.name);
        match param.handing {
            Handing::Itself => quote!(#name),
            Handing::Reference => quote!(&#name),
            Handing::Slots => quote!(#name.slots()),
        }
    });
    let (enter, leave) = (calls.enter(entry), calls.leave(quote!(raw::#raw(#(#args),*)), entry));
    quote!(#(#values)* #enter #(#closures)* #leave)
}

fn declaration(param: &Param) -> TokenStream {
    let name = ident(&param.name);
    match &param.passing {
        Passing::Exact(ty, _) => quote!(#name: #ty),
        Passing::Into(ty, _) => quote!(#name: impl rt::Into<#ty>),
        Passing::StrView | Passing::StrKept => quote!(#name: impl rt::StrArg),
        Passing::Slice(item) => quote!(#name: impl rt::VectorArg<#item>),
        Passing::Slots { item, written: false } => quote!(#name: impl rt::ArrayArg<#item>),
        Passing::Slots { item, written: true } => quote!(mut #name: impl rt::ArrayMutArg<#item>),
        Passing::RefinedSlots { item, written, owner } => match (written, owner) {
            (false, None) => quote!(#name: &[#item]),
            (true, None) => quote!(#name: &mut [#item]),
            (false, Some(owner)) => quote!(#name: impl rt::RefinedArrayArg<#item, #owner>),
            (true, Some(owner)) => quote!(mut #name: impl rt::RefinedArrayMutArg<#item, #owner>),
        },
        Passing::Closure { callback, lent, .. } => {
            let (params, result) = (callback.params.iter().map(|param| &param.1), &callback.result);
            match lent {
                true => quote!(#name: impl rt::FnMut(#(#params),*) -> #result),
                false => quote!(#name: impl rt::Fn(#(#params),*) -> #result + 'static),
            }
        }
    }
}

/// Rebinds the parameter to the value that the raw function works on.
///
/// Each `unsafe` here is sound because the analysis of modes has found no write through the parameter.
fn conversion(param: &Param, calls: Calls) -> Option<TokenStream> {
    let name = ident(&param.name);
    let value = match &param.passing {
        Passing::Exact(_, crossing) if crossing.is_bare() => return None,
        Passing::Closure { .. } => return None,
        Passing::Exact(_, crossing) => calls.inward(quote!(#name), crossing),
        Passing::Into(ty, crossing) => calls.inward(quote!(rt::Into::<#ty>::into(#name)), crossing),
        Passing::StrView => quote!(rt::StrArg::view(&#name)),
        Passing::StrKept => quote!(rt::StrArg::keep(&#name)),
        Passing::Slice(_) => quote!(rt::measured(rt::VectorArg::view(&#name))),
        Passing::Slots { written: false, .. } => quote!(rt::measured(unsafe { rt::ArrayArg::view(&#name) })),
        Passing::Slots { written: true, .. } => quote!(rt::measured(rt::ArrayMutArg::view(&mut #name))),
        Passing::RefinedSlots { written, owner, .. } => {
            let (slots, source) = match written {
                true => (quote!(rt::write_slots(#name)), quote!(rt::RefinedArrayMutArg::source(&mut #name))),
                false => (quote!(unsafe { rt::read_slots(#name) }), quote!(rt::RefinedArrayArg::source(&#name))),
            };
            match owner {
                Some(_) => quote!(match #source { Ok(#name) => #slots, Err(owner) => owner.value.slots() }),
                None => slots,
            }
        }
    };
    Some(quote!(let #name = #value;))
}

fn closure(param: &Param, calls: Calls) -> Option<TokenStream> {
    let Passing::Closure { callback, tupled, lent, fails } = &param.passing else { return None };
    let (name, args) = (ident(&param.name), callback.params.iter().map(|param| ident(&param.0)));
    let pat = if *tupled { quote!((#(#args),*)) } else { quote!(#(#args)*) };
    let function = if *lent { quote!((#name.borrow_mut())) } else { quote!(#name) };
    let call = calls.call_back(callback, Some(quote!(__caller)), |args| quote!(#function(#(#args),*)));
    let call = if *fails { quote!(Ok(#call)) } else { call };
    let raw = &callback.raw;
    let caller = callback.check.as_ref().map(|_| quote!(let __caller = rt::Location::caller();));
    Some(match lent {
        true => quote!(#caller let #name = rt::RefCell::new(#name); let #name = &|#pat: #raw| #call;),
        false => quote!(#caller let #name = rt::Func::new(move |#pat: #raw| #call);),
    })
}

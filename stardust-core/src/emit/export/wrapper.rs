//! One public function.

use crate::emit::Target;
use crate::emit::syntax::{Name, generics, ident};
use crate::lower::export::{Adapter, Outcome, Param, Passing, Wrapper};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub fn wrapper(wrapper: &Wrapper, stub: bool, target: &Target) -> TokenStream {
    let (name, generics) = (target.name(&wrapper.heading), generics(&wrapper.generics, false));
    let head = wrapper.public.then(|| target.attributes(&wrapper.heading)).map(|attributes| quote!(#attributes pub));
    let (params, result) = (wrapper.params.iter().map(declaration), &wrapper.result);
    let body = if stub { quote!(loop {}) } else { body(wrapper) };
    quote!(#[track_caller] #head fn #name #generics (#(#params),*) -> #result { #body })
}

fn body(wrapper: &Wrapper) -> TokenStream {
    let (conversions, raw) = (wrapper.params.iter().map(conversion), &wrapper.raw);
    let args = wrapper.params.iter().map(|param| {
        let name = ident(&param.name);
        if param.by_reference { quote!(&#name) } else { quote!(#name) }
    });
    let result = settled(quote!(raw::#raw(#(#args),*)), &wrapper.outcome, &wrapper.adapter);
    quote!(#(#conversions)* #result)
}

fn declaration(param: &Param) -> TokenStream {
    let name = ident(&param.name);
    match &param.passing {
        Passing::Exact(ty) => quote!(#name: #ty),
        Passing::Into(ty) => quote!(#name: impl rt::Into<#ty>),
        Passing::StrView | Passing::StrKept => quote!(#name: impl rt::StrArg),
        Passing::Slice(item) => quote!(#name: impl rt::VectorArg<#item>),
        Passing::Slots { item, written: false } => quote!(#name: impl rt::ArrayArg<#item>),
        Passing::Slots { item, written: true } => quote!(mut #name: impl rt::ArrayMutArg<#item>),
        Passing::Closure { params, result, lent: true, .. } => quote!(#name: impl rt::FnMut(#(#params),*) -> #result),
        Passing::Closure { params, result, .. } => quote!(#name: impl rt::Fn(#(#params),*) -> #result + 'static),
    }
}

/// Rebinds the parameter to the value that the raw function works on.
fn conversion(param: &Param) -> TokenStream {
    let name = ident(&param.name);
    match &param.passing {
        Passing::Exact(_) => TokenStream::new(),
        Passing::Into(ty) => quote!(let #name: #ty = rt::Into::into(#name);),
        Passing::StrView => quote!(let #name = rt::StrArg::view(&#name);),
        Passing::StrKept => quote!(let #name = rt::StrArg::keep(&#name);),
        Passing::Slice(_) => quote!(let #name = rt::VectorArg::view(&#name);),
        // Sound because the analysis of modes has found no write through this parameter.
        Passing::Slots { written: false, .. } => quote!(let #name = unsafe { rt::ArrayArg::view(&#name) };),
        Passing::Slots { written: true, .. } => quote!(let #name = rt::ArrayMutArg::view(&mut #name);),
        Passing::Closure { params, tupled, lent, fails, .. } => {
            let args: Vec<_> = (0..params.len()).map(|position| format_ident!("__{position}")).collect();
            let pat = if *tupled { quote!((#(#args),*)) } else { quote!(#(#args)*) };
            let call = if *lent { quote!((#name.borrow_mut())(#(#args),*)) } else { quote!(#name(#(#args),*)) };
            let call = if *fails { quote!(Ok(#call)) } else { call };
            if *lent {
                quote!(let #name = rt::RefCell::new(#name); let #name = &|#pat| #call;)
            } else {
                quote!(let #name = rt::Func::new(move |#pat| #call);)
            }
        }
    }
}

/// What Rust gets from a call of a raw function or closure.
fn settled(call: TokenStream, outcome: &Outcome, adapter: &Adapter) -> TokenStream {
    let value = adapted(quote!(value), adapter);
    match outcome {
        Outcome::Returns => adapted(call, adapter),
        Outcome::Panics => quote!(match #call { Ok(value) => #value, Err(exception) => rt::uncaught(exception) }),
        Outcome::Raises { except } => {
            let except: Vec<_> = except.iter().map(|variant| Name(variant)).collect();
            let faults = (!except.is_empty()).then(|| quote!(Err(fault @ (#(#except)|*)) => rt::uncaught(fault),));
            quote!(match #call { Ok(value) => Ok(#value), #faults Err(exception) => Err(exception) })
        }
    }
}

fn adapted(value: TokenStream, adapter: &Adapter) -> TokenStream {
    match adapter {
        Adapter::None => value,
        Adapter::Tuple(adapters) => {
            let names: Vec<_> = (0..adapters.len()).map(|position| format_ident!("part{position}")).collect();
            let parts = names.iter().zip(adapters).map(|(name, adapter)| adapted(quote!(#name), adapter));
            quote!({ let (#(#names),*) = #value; (#(#parts),*) })
        }
        Adapter::Option(inner) => {
            let inner = adapted(quote!(value), inner);
            quote!(#value.map(|value| #inner))
        }
        Adapter::Func(outcome, inner) => {
            let call = settled(quote!(function.call(argument)), outcome, inner);
            quote!({ let function = #value; rt::Func::new(move |argument| #call) })
        }
    }
}

//! The module `foreign`, through which raw code calls Rust and tests soft claims.
//!
//! A user's path must mean what it would beside the macro call, even in a function body, whose items no module can
//! see. So the arguments go into a struct of the module `__calls`, and the call itself stands outside the block's
//! module, in that struct's `impl Call`. There a type parameter is not `'static`, so that `Any` cannot tell what it is:
//! the checker may have chosen any refinement for it, of which the Rust item must neither make nor spoil a value.

use super::crossing::Calls;
use crate::emit::Target;
use crate::emit::syntax::{generics, ident, placed};
use crate::lower::export::{CHECK, ForeignBody, ForeignFunction, Primitive, RustItem};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub fn module(functions: &[ForeignFunction], calls: Calls) -> Option<TokenStream> {
    let structs: Vec<_> = primitives(functions).map(|(function, primitive)| arguments(function, primitive)).collect();
    let structs = (!structs.is_empty()).then(|| {
        quote! {
            pub(super) mod __calls {
                use super::{rt, types::*};
                pub trait Returns { type Output; }
                pub trait Call: Returns { fn call(self) -> Self::Output; }
                #(#structs)*
            }
        }
    });
    let items = functions.iter().map(|each| function(each, calls));
    (!functions.is_empty()).then(|| quote!(#structs mod foreign { use super::*; #(#items)* }))
}

/// What goes beside the module, which has this name.
pub fn calls(module: &Ident, functions: &[ForeignFunction], target: &Target) -> TokenStream {
    let call = |(function, primitive): (&ForeignFunction, &Primitive)| {
        let name = struct_name(function);
        let params: Vec<Ident> = (0..function.generics.len()).map(|position| format_ident!("__T{position}")).collect();
        let bounds = function.generics.iter().map(|generic| {
            let equality = generic.equality.then(|| quote!(+ ::core::cmp::PartialEq));
            let lifetime = primitive.trusted.then(|| quote!(+ 'static));
            quote!(::core::clone::Clone #equality #lifetime)
        });
        let span = (target.locate)(primitive.span);
        let path = placed(path_tokens(&primitive.path, target), span);
        let args = (0..primitive.callback.params.len()).map(Literal::usize_unsuffixed);
        let value = if primitive.kind == RustItem::Constant { path } else { quote!(#path(#(self.#args),*)) };
        let value = if primitive.converts { quote!(::core::convert::Into::into(#value)) } else { value };
        quote! {
            #[allow(warnings, unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            impl<#(#params: #bounds),*> #module::__calls::Call for #module::__calls::#name<#(#params),*> {
                #[inline]
                fn call(self) -> Self::Output { #value }
            }
        }
    };
    primitives(functions).map(call).collect()
}

/// No text gives the token `$crate`, so it is copied from the path of the runtime. Its place says which crate it means.
fn path_tokens(path: &str, target: &Target) -> TokenStream {
    let parse = |text: &str| text.parse::<TokenStream>().unwrap_or_default();
    let root = target.runtime.clone().into_iter().next().filter(|token| token.to_string() == "$crate");
    match (path.strip_prefix("$crate"), root) {
        (Some(rest), Some(root)) => TokenStream::from(root).into_iter().chain(parse(rest)).collect(),
        _ => parse(path.trim_start_matches('$')),
    }
}

fn arguments(function: &ForeignFunction, primitive: &Primitive) -> TokenStream {
    let (name, result) = (struct_name(function), &primitive.callback.result);
    let params: Vec<Ident> = function.generics.iter().map(|generic| ident(&generic.name)).collect();
    let fields = primitive.callback.params.iter().map(|param| &param.1);
    quote! {
        pub struct #name<#(#params),*>(#(pub #fields,)* pub rt::PhantomData<(#(#params,)*)>);
        impl<#(#params),*> Returns for #name<#(#params),*> { type Output = #result; }
    }
}

fn function(function: &ForeignFunction, calls: Calls) -> TokenStream {
    let ForeignFunction { params, result, .. } = function;
    let (names, body): (Vec<Ident>, _) = match &function.body {
        ForeignBody::Claim(names, test) => {
            let check = ident(CHECK);
            (names.iter().map(|name| ident(name)).collect(), quote!(rt::passes(|#check| #test)))
        }
        ForeignBody::Rust(primitive) => {
            (primitive.callback.params.iter().map(|param| ident(&param.0)).collect(), call(function, primitive, calls))
        }
    };
    let (name, generics) = (ident(&function.name), generics(&function.generics, false));
    quote!(#[inline] pub(super) fn #name #generics (#(#names: #params),*) -> #result { #body })
}

fn call(function: &ForeignFunction, primitive: &Primitive, calls: Calls) -> TokenStream {
    let (name, result) = (struct_name(function), &function.result);
    let params = function.generics.iter().map(|generic| ident(&generic.name));
    let call = |args: Vec<_>| quote!(__calls::Call::call(__calls::#name::<#(#params),*>(#(#args,)* rt::PhantomData)));
    let value = Calls { checked: !primitive.trusted, ..calls }.call_back(&primitive.callback, None, call);
    // A conversion is the user's code too, and need not give the same each time.
    let may_vary = primitive.kind == RustItem::Once || (primitive.kind == RustItem::Constant && primitive.converts);
    if !may_vary {
        return value;
    }
    quote! {
        rt::thread_local!(static VALUE: rt::Lazy<#result> = const { rt::Lazy::new() });
        rt::Lazy::force(&VALUE, || #value)
    }
}

fn primitives(functions: &[ForeignFunction]) -> impl Iterator<Item = (&ForeignFunction, &Primitive)> {
    functions.iter().filter_map(|function| match &function.body {
        ForeignBody::Rust(primitive) => Some((function, &**primitive)),
        ForeignBody::Claim(..) => None,
    })
}

fn struct_name(function: &ForeignFunction) -> Ident {
    format_ident!("__{}", function.name)
}

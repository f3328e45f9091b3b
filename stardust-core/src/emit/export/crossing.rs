//! Wraps values on their way out, unwraps them on their way in, and runs the checks between.
//!
//! A method of a generated type could be taken over by a user's `impl`, so traits are called by their paths.

use crate::emit::syntax::{Name, ident};
use crate::lower::export::{CHECK, Callback, Crossing, Entry, Outcome, Passing};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

#[derive(Clone, Copy)]
pub struct Calls<'a> {
    /// False in an `unsafe` form.
    pub checked: bool,
    pub withheld: Option<&'a str>,
}

impl Calls<'_> {
    /// Declares the indices that are kept for later, and runs the entry check.
    pub fn enter(self, entry: &Entry) -> TokenStream {
        let (kept, param) = (entry.kept.iter().map(|name| ident(name)), ident(CHECK));
        let check = entry.check.as_ref().map(|(what, test)| quote!(rt::require(#what, |#param| #test);));
        if self.checked { quote!(#(let mut #kept = rt::Ix::UNKNOWN;)* #check) } else { TokenStream::new() }
    }

    /// What Rust gets from a call of a raw function or closure.
    pub fn leave(self, call: TokenStream, entry: &Entry) -> TokenStream {
        let value = self.outward(quote!(value), &entry.crossing);
        match &entry.outcome {
            Outcome::Returns => self.outward(call, &entry.crossing),
            Outcome::Panics => quote!(match #call { Ok(value) => #value, Err(exception) => rt::uncaught(exception) }),
            Outcome::Raises { except, withheld } => {
                let except: Vec<_> = except.iter().map(|variant| Name(variant)).collect();
                let faults = (!except.is_empty()).then(|| quote!(Err(fault @ (#(#except)|*)) => rt::uncaught(fault),));
                let withheld = withheld.iter().map(|variant| {
                    let (name, variant) = (variant.trim_start_matches("Exn::"), Name(variant));
                    let stand_in = self.withheld.map(ident);
                    quote!(Err(#variant(..)) => Err(Exn::#stand_in(rt::From::from(#name))),)
                });
                quote!(match #call { Ok(value) => Ok(#value), #faults #(#withheld)* Err(exception) => Err(exception) })
            }
        }
    }

    /// The raw result of a call to Rust, whose raw arguments have the names of the callback's parameters.
    /// `caller` is the place where a closure was passed.
    pub fn call_back(
        self,
        callback: &Callback,
        caller: Option<TokenStream>,
        call: impl FnOnce(Vec<TokenStream>) -> TokenStream,
    ) -> TokenStream {
        let args = callback.params.iter().map(|(name, _, crossing)| {
            let name = ident(name);
            let is_read = callback.reads_arguments && self.checked;
            self.outward(if is_read { quote!(rt::Clone::clone(&#name)) } else { quote!(#name) }, crossing)
        });
        let (value, returned) = (self.inward(call(args.collect()), &callback.crossing), ident(&callback.returned));
        let Some((what, test)) = callback.check.as_ref().filter(|_| self.checked) else { return value };
        let (param, what) =
            (ident(CHECK), caller.map_or_else(|| quote!(#what), |caller| quote!(rt::Passed(#what, #caller))));
        quote!({ let #returned = #value; rt::require(#what, |#param| #test); #returned })
    }

    pub fn outward(self, value: TokenStream, crossing: &Crossing) -> TokenStream {
        match crossing {
            Crossing::Witness(name, _) | Crossing::Opaque(name, _) => {
                let name = ident(name);
                quote!((#name { value: #value }))
            }
            Crossing::Func(entry) => self.guarded(value, entry),
            _ => by_parts(value, crossing, &|part, crossing| self.outward(part, crossing)),
        }
    }

    pub fn inward(self, value: TokenStream, crossing: &Crossing) -> TokenStream {
        match crossing {
            Crossing::Witness(name, _) | Crossing::Opaque(name, _) => {
                let name = ident(name);
                quote!({ let #name { value } = #value; value })
            }
            _ => by_parts(value, crossing, &|part, crossing| self.inward(part, crossing)),
        }
    }

    fn guarded(self, function: TokenStream, entry: &Entry) -> TokenStream {
        let params = entry.params.iter().filter_map(|param| match &param.passing {
            Passing::Exact(ty, crossing) => Some((ident(&param.name), ty, crossing)),
            _ => None,
        });
        let closures = params.map(|(name, ty, crossing)| {
            let (value, enter) = (self.inward(quote!(#name), crossing), self.enter(entry));
            let leave = self.leave(quote!(__function.call(#name)), entry);
            quote!(move |#name: #ty| { let #name = #value; #enter #leave })
        });
        quote!({ let __function = #function; rt::Func::new(#(#closures)*) })
    }
}

fn by_parts(
    value: TokenStream,
    crossing: &Crossing,
    cross: &dyn Fn(TokenStream, &Crossing) -> TokenStream,
) -> TokenStream {
    match crossing {
        Crossing::Tuple(parts) => {
            let names: Vec<Ident> = (0..parts.len()).map(|position| format_ident!("part{position}")).collect();
            let parts = names.iter().zip(parts).map(|(name, part)| cross(quote!(#name), part));
            quote!({ let (#(#names),*) = #value; (#(#parts),*) })
        }
        Crossing::Option(inner) => {
            let inner = cross(quote!(item), inner);
            quote!(rt::Option::map(#value, |item| #inner))
        }
        Crossing::List(inner) => {
            let inner = cross(quote!(item), inner);
            quote!(rt::map_list(#value, |item| #inner))
        }
        _ => value,
    }
}

//! Wraps lowered bodies in their functions, and defines the types of their solutions.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Error, Expr, FnArg, Pat, ReturnType, Stmt, parse_quote_spanned};

use crate::lower::{Lowerer, conversion_to, field_local, model_label};
use crate::parse::{Body, Declaration, Domain, Function, Item, Program, Role};
use crate::site::{Runtime, Site};

/// With errors, only signatures and types are emitted beside them, so that the code around the model still checks.
pub fn program(program: Program, runtime: &Runtime, errors: Vec<Error>) -> TokenStream {
    let emitter = Emitter { runtime, module: runtime.path(), is_stub: !errors.is_empty() };
    let errors = errors.into_iter().map(Error::into_compile_error);
    match program {
        Program::Items(items) => errors.chain(items.into_iter().map(|item| emitter.item(item))).collect(),
        _ if emitter.is_stub => quote!({ #(#errors)* }),
        Program::Expression(body) => {
            let name = Ident::new("Solution", Span::mixed_site());
            emitter.model(&body, &name, &emitter.solution_type(&quote!(#[allow(dead_code)]), &name, &body))
        }
        Program::Closure(mut closure) => {
            let statements = match *closure.body {
                Expr::Block(body) => body.block.stmts,
                other => vec![Stmt::Expr(other, None)],
            };
            let body = Lowerer::new(runtime, None).constraints(&statements);
            let import = runtime.import();
            *closure.body = Expr::Verbatim(quote_spanned!(Span::mixed_site()=> { #import #body }));
            closure.into_token_stream()
        }
    }
}

struct Emitter<'a> {
    runtime: &'a Runtime,
    module: TokenStream,
    is_stub: bool,
}

impl Emitter<'_> {
    fn item(&self, item: Item) -> TokenStream {
        match item {
            Item::Function(function) => {
                let (types, function) = self.function(*function);
                quote!(#types #function)
            }
            Item::Impl { header, functions } => {
                let (types, functions): (TokenStream, TokenStream) =
                    functions.into_iter().map(|function| self.function(function)).unzip();
                quote!(#types #header { #functions })
            }
        }
    }

    /// The types that a function brings with it, and the function.
    fn function(&self, function: Function) -> (TokenStream, TokenStream) {
        let Function { role, attributes, visibility, mut signature, body } = function;
        let (module, span) = (&self.module, Span::mixed_site());
        let mut types = TokenStream::new();
        let (extra, lowered) = match &role {
            Role::Model(name) => {
                let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
                let conditions = quote!(#(#conditions)*);
                let documentation = format!("A solution of `{}`.", signature.ident);
                let header = quote!(#conditions #[doc = #documentation] #[allow(dead_code)] #visibility);
                let (definition, reading) = (self.solution_struct(&header, name, &body), self.reading(name, &body));
                types = quote_spanned!(span=> #definition #conditions const _: () = { #reading };);
                signature.output =
                    parse_quote_spanned!(span=> -> ::core::result::Result<#module::Problem<#name>, #module::Error>);
                (
                    quote!(#[allow(clippy::missing_errors_doc)]),
                    (!self.is_stub).then(|| self.model(&body, name, &quote!())),
                )
            }
            Role::Predicate => {
                signature.output = parse_quote_spanned!(span=> -> #module::BoolVar);
                let prologue = self.prologue(&mut signature);
                let lowered = (!self.is_stub).then(|| {
                    let body = Lowerer::new(self.runtime, None).constraints(&body.statements);
                    quote_spanned!(span=> #prologue #module::predicate(|| { #body }))
                });
                (quote!(#[must_use]), lowered)
            }
            Role::Function => {
                let prologue = self.prologue(&mut signature);
                let lowered = (!self.is_stub).then(|| match &signature.output {
                    ReturnType::Default => {
                        let body = Lowerer::new(self.runtime, None).constraints(&body.statements);
                        quote_spanned!(span=> #prologue #body)
                    }
                    ReturnType::Type(_, ty) => {
                        let body = Lowerer::new(self.runtime, conversion_to(ty)).function_body(&body.statements);
                        quote_spanned!(span=> #prologue let __cp_definition = #module::definition(); #(#body)*)
                    }
                });
                (quote!(#[allow(clippy::must_use_candidate)]), lowered)
            }
        };
        let (extra, lowered) = match lowered {
            Some(lowered) => (extra, lowered),
            None => (quote!(#[allow(unused)]), quote!(::core::unreachable!())),
        };
        let import = self.runtime.import();
        (types, quote_spanned!(span=> #(#attributes)* #extra #visibility #signature { #import #lowered }))
    }

    /// What a predicate or a function does before its body.
    fn prologue(&self, signature: &mut syn::Signature) -> TokenStream {
        let check = self.runtime.call(Site::of(&signature.ident), "require_model", &[&signature.ident.to_string()]);
        let conversions = self.widen_parameters(signature);
        quote!(#check; #conversions)
    }

    /// Lets each parameter that is an unknown take constants and references too. Returns the conversions.
    fn widen_parameters(&self, signature: &mut syn::Signature) -> TokenStream {
        let (module, mut conversions) = (&self.module, TokenStream::new());
        for input in &mut signature.inputs {
            let FnArg::Typed(typed) = input else { continue };
            let (Some(conversion), Pat::Ident(pattern)) = (conversion_to(&typed.ty), &mut *typed.pat) else { continue };
            let (site, ty, mutability, name) =
                (Site::of(&typed.ty), &typed.ty, pattern.mutability.take(), &pattern.ident);
            let converted = self.runtime.call(site, conversion, &[name]);
            conversions.extend(quote_spanned!(site.start=> let #mutability #name: #ty = #converted;));
            let bound = match conversion {
                "int_var" => quote!(IntoIntExpr),
                "real_var" => quote!(IntoRealExpr),
                "set_var" => quote!(IntoSetExpr),
                _ => quote!(IntoBoolExpr),
            };
            *typed.ty = parse_quote_spanned!(site.start=> impl #module::#bound);
        }
        conversions
    }

    /// The expression that builds a model. `types` go where the user's code cannot see them.
    fn model(&self, body: &Body, name: &Ident, types: &TokenStream) -> TokenStream {
        let (module, import, label) = (&self.module, self.runtime.import(), model_label());
        let statements = Lowerer::new(self.runtime, None).model_body(&body.statements);
        let locals = (0..fields(body).count()).map(field_local);
        quote_spanned!(Span::mixed_site()=> {
            #import
            #[allow(unused_labels)]
            let __cp_problem = #label: {
                let __cp_building = #module::Building::start();
                #statements
                {
                    #types
                    __cp_building.finish::<#name>(::core::convert::From::from((#(#locals,)*)))
                }
            };
            __cp_problem
        })
    }

    fn solution_type(&self, header: &TokenStream, name: &Ident, body: &Body) -> TokenStream {
        let (definition, reading) = (self.solution_struct(header, name, body), self.reading(name, body));
        quote!(#definition #reading)
    }

    fn solution_struct(&self, header: &TokenStream, name: &Ident, body: &Body) -> TokenStream {
        let fields = fields(body).map(|(field, Declaration { documentation, domain, .. })| {
            let default = documentation.is_empty().then(|| format!("The value of `{field}`.")).into_iter();
            let ty = self.field_type(domain, false);
            quote!(#(#[doc = #default])* #(#documentation)* pub #field: #ty)
        });
        quote_spanned!(Span::mixed_site()=>
            #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]
            #header struct #name { #(#fields,)* }
        )
    }

    /// The struct of a model's unknowns, and how to read a solution from it.
    fn reading(&self, name: &Ident, body: &Body) -> TokenStream {
        let module = &self.module;
        let variables = quote::format_ident!("{}Variables", name, span = Span::mixed_site());
        let names: Vec<_> = fields(body).map(|(field, _)| field).collect();
        let types: Vec<_> = fields(body).map(|(_, var)| self.field_type(&var.domain, true)).collect();
        let texts = names.iter().map(|name| syn::ext::IdentExt::unraw(*name).to_string());
        let values = fields(body).map(|(_, var)| self.field_type(&var.domain, false));
        let positions = (0..names.len()).map(syn::Index::from);
        quote_spanned!(Span::mixed_site()=>
            #[derive(::core::fmt::Debug, ::core::clone::Clone)]
            #[allow(missing_docs, non_snake_case, unreachable_pub)]
            pub struct #variables { #(pub #names: #types,)* }

            #module::storable! { #name { #(#names: #values,)* } }

            #[automatically_derived]
            impl ::core::convert::From<(#(#types,)*)> for #variables {
                fn from(__cp_fields: (#(#types,)*)) -> Self {
                    Self { #(#names: __cp_fields.#positions,)* }
                }
            }

            #[automatically_derived]
            impl #module::FromSolution for #name {
                type Variables = #variables;

                fn read(__cp_variables: &#variables, __cp_solution: &#module::Solution) -> Self {
                    Self { #(#names: #module::Field::value(&__cp_variables.#names, __cp_solution),)* }
                }

                fn assign(&self, __cp_variables: &#variables, _: &#module::Model) -> #module::Assignment {
                    let __cp_values = #module::Assignment::new();
                    #(let __cp_values = #module::Field::assign(&__cp_variables.#names, &self.#names, __cp_values);)*
                    __cp_values
                }

                fn name(__cp_variables: &#variables, __cp_names: &mut #module::Names) {
                    #(#module::Field::name(&__cp_variables.#names, #texts, __cp_names);)*
                }
            }
        )
    }

    /// The type of a field: of its unknowns, or of their values.
    fn field_type(&self, domain: &Domain, of_unknowns: bool) -> TokenStream {
        let module = &self.module;
        match (domain, of_unknowns) {
            (Domain::Repeat { element, .. } | Domain::Each { element, .. }, _) => {
                let element = self.field_type(element, of_unknowns);
                quote!(::std::vec::Vec<#element>)
            }
            (Domain::Bool, true) => quote!(#module::BoolVar),
            (Domain::Bool, false) => quote!(::core::primitive::bool),
            (Domain::Scalar { kind: "Integers", .. }, false) => quote!(::core::primitive::i64),
            (Domain::Scalar { kind, .. }, _) => {
                let kind = Ident::new(kind, Span::mixed_site());
                let unknown = quote!(<#module::#kind as #module::Declaration>::Unknown);
                if of_unknowns { unknown } else { quote!(<#unknown as #module::Field>::Value) }
            }
        }
    }
}

/// The fields of a model's solutions. A name declared twice, which is an error, counts once.
fn fields(body: &Body) -> impl Iterator<Item = (&Ident, &Declaration)> {
    let all = || body.declarations.iter().flat_map(|var| var.names.iter().map(move |name| (name, var)));
    all()
        .enumerate()
        .filter(move |(at, (name, _))| !all().take(*at).any(|(earlier, _)| earlier == *name))
        .map(|(_, field)| field)
}

//! Signatures, loops and stack checks.
//!
//! A function that tail-calls itself is a loop that assigns to its parameters. Several that tail-call one another are
//! one loop over an enum that says which runs next, with a small function to enter it at each.
//!
//! Half the calls of a function that walks a tree end at once, at a leaf. Those cases are repeated in a small function
//! that is inlined, so that they cost no call.

use super::ownership::Holdings;
use super::{Around, Context, Want, Writer};
use crate::infer::tree::Ty;
use crate::lower::analysis::liveness::Liveness;
use crate::lower::analysis::structure::most_calls;
use crate::lower::ir::{self, FunctionId};
use crate::lower::names::{Names, camel};
use crate::lower::primitives::Demand;
use crate::lower::rust::{Block, Closure, Dispatch, Expr, Function, Pat, Path, Stmt, Type, Unary};
use crate::lower::types::result_if;
use std::collections::{BTreeMap, HashMap};

const MOST_USES_IN_A_LEAF: ir::Position = 6;

/// Every function that is needed, in the order of the source.
pub fn functions(context: &Context) -> (Vec<Function>, Vec<Dispatch>) {
    let mut needed = context.analysis.reach.functions.clone();
    needed.sort_unstable();
    let mut loops: HashMap<FunctionId, usize> = HashMap::new();
    for (index, members) in context.analysis.loops.iter().enumerate() {
        loops.extend(members.iter().map(|member| (*member, index)));
    }
    let (mut functions, mut dispatches, mut groups) =
        (Vec::new(), Vec::new(), BTreeMap::<usize, Vec<FunctionId>>::new());
    let (mut type_names, mut function_names) = (context.types.names.clone(), context.taken.clone());
    for id in needed {
        match loops.get(&id) {
            Some(&index) if context.analysis.loops[index].len() > 1 => groups.entry(index).or_default().push(id),
            looping => {
                let mut function = Writer::new(context, id, None).alone(looping.is_some());
                if let Some(switch) = walks_a_tree(context, id) {
                    function.name = function_names.fresh(&format!("{}__branch", function.name));
                    functions.push(Writer::new(context, id, None).leaves(switch, &function.name));
                }
                functions.push(function);
            }
        }
    }
    for members in groups.into_values() {
        let first = &context.functions[members[0].0];
        let name = function_names.fresh(&format!("{first}__loop"));
        let variants = members.iter().map(|member| variant(context, *member)).collect();
        let dispatch = Dispatch { name: type_names.fresh(&format!("{}Next", camel(first))), variants };
        functions.extend(members.iter().map(|&member| Writer::new(context, member, None).entry(&name, &dispatch)));
        functions.push(together(context, &members, name, &dispatch));
        dispatches.push(dispatch);
    }
    (functions, dispatches)
}

/// The match that the function starts with, if it recurses twice on some path and has cases that are leaves.
fn walks_a_tree<'a>(context: &Context<'a>, id: FunctionId) -> Option<&'a ir::Switch> {
    let body = &context.unit[id].body;
    let ir::Expr::Switch(switch) = &body.value else { return None };
    let has_leaf = || switch.cases.iter().any(|case| is_leaf(context, id, &case.body));
    (body.stmts.is_empty() && most_calls(body, &|call| call.function == id) >= 2 && has_leaf()).then_some(switch)
}

fn is_leaf(context: &Context, id: FunctionId, block: &ir::Block) -> bool {
    let component_of = &context.analysis.reach.component_of;
    let mut is_leaf = block.end - block.start <= MOST_USES_IN_A_LEAF;
    block.walk(&mut |expr| match expr {
        ir::Expr::Call(call) => is_leaf &= component_of[call.function.0] != component_of[id.0],
        ir::Expr::Build(_, _, fields) => is_leaf &= fields.len() <= 1,
        ir::Expr::Closure(_) | ir::Expr::Op(ir::Op::Apply(_), _) => is_leaf = false,
        _ => {}
    });
    is_leaf
}

/// Function names are distinct, so these are too.
fn variant(context: &Context, function: FunctionId) -> String {
    format!("To_{}", context.functions[function.0])
}

fn together(context: &Context, members: &[FunctionId], name: String, dispatch: &Dispatch) -> Function {
    let next = Names::default().fresh_beside(&context.taken, "next");
    let (mut arms, mut payloads) = (Vec::new(), Vec::new());
    for (&member, variant) in members.iter().zip(&dispatch.variants) {
        let mut writer = Writer::new(context, member, Some((dispatch.name.clone(), next.clone())));
        let (pats, types) = writer.params(true).into_iter().map(|(name, ty)| (Pat::Name(name), ty)).unzip();
        arms.push((Pat::Variant(format!("{}::{variant}", dispatch.name), vec![Pat::Tuple(pats)]), writer.body()));
        payloads.push(Type::Tuple(types));
    }
    let body = forever(Expr::Match(Box::new(Expr::name(&next)), arms).into());
    let params = vec![(Pat::Mut(next), Type::named(&dispatch.name, payloads))];
    Function { name, lifetime: true, ..Writer::new(context, members[0], None).function(params, body.into()) }
}

fn forever(mut round: Block) -> Expr {
    let value = round.value.take().unwrap_or_else(Expr::unit);
    round.stmts.push(Stmt::Do(Expr::Return(Box::new(value))));
    Expr::Loop(Box::new(round))
}

impl<'a> Writer<'a> {
    fn new(context: &'a Context<'a>, function: FunctionId, dispatch: Option<(String, String)>) -> Writer<'a> {
        let mut taken = Names::default();
        dispatch.iter().for_each(|(_, next)| drop(taken.fresh(next)));
        Writer {
            context,
            function,
            scope: context.types.scope(&context.unit[function].generics),
            front: if context.unit[function].emits {
                taken.fresh_beside(&context.taken, "front")
            } else {
                String::new()
            },
            anchors: HashMap::new(),
            taken,
            names: HashMap::new(),
            liveness: Liveness::new(context.unit, &context.analysis.modes, &context.unit[function].body),
            holdings: Holdings::default(),
            dispatch,
            around: Around { handler: None, awaited: context.analysis.failure.of(function).awaited },
        }
    }

    fn alone(mut self, loops: bool) -> Function {
        let params = self.params(loops);
        let mut body = if loops { self.looping_body() } else { self.body() };
        body.stmts.splice(0..0, self.stack_check(&params));
        let lifetime = params.iter().any(|(_, ty)| matches!(ty, Type::LongRef(_)));
        let params = params.into_iter().map(|(name, ty)| (if loops { Pat::Mut(name) } else { Pat::Name(name) }, ty));
        Function { lifetime, ..self.function(params.collect(), body) }
    }

    /// Does the cases that are leaves, and calls `rest` for the others.
    fn leaves(mut self, switch: &'a ir::Switch, rest: &str) -> Function {
        let (context, id, params) = (self.context, self.function, self.params(false));
        let want = Want::result_if(context.analysis.failure.of(id).fails);
        let cases = switch.cases.iter().filter(|case| is_leaf(context, id, &case.body));
        let mut arms = self.some_cases(switch, cases, want);
        let args = params.iter().map(|(name, _)| Expr::name(name)).collect();
        arms.push((Pat::Wild, self.at_own_instance(rest).with(args).into()));
        let body = Expr::Match(Box::new(self.subject(switch.source)), arms).into();
        Function {
            inline: true,
            ..self.function(params.into_iter().map(|(name, ty)| (Pat::Name(name), ty)).collect(), body)
        }
    }

    fn looping_body(&mut self) -> Block {
        let Context { unit, analysis, .. } = self.context;
        let (function, mut stmts) = (&unit[self.function], Vec::new());
        for position in analysis.modes.anchored(self.function) {
            let (name, param) = (self.name(function.params[position]), function.params[position]);
            let anchor = self.fresh(&format!("{name}_owner"));
            // The parameter is bound again to shorten its lifetime.
            stmts.extend([
                Stmt::Declare(anchor.clone(), self.rust_type(&unit[param].ty)),
                Stmt::Let(Pat::Mut(name.clone()), None, Expr::name(name)),
            ]);
            self.anchors.insert(param, anchor);
        }
        let mut round = self.body();
        if function.emits {
            stmts.push(Stmt::Let(Pat::Mut(self.front.clone()), None, Expr::call("rt::Front::new", Vec::new())));
            let (rest, fails) = (self.fresh("rest"), analysis.failure.of(self.function).fails);
            let ty = Some(self.result_type());
            round.stmts.push(Stmt::Let(Pat::Name(rest.clone()), ty, round.value.take().unwrap_or_else(Expr::unit)));
            let rest = if fails { Expr::Try(Box::new(Expr::name(rest))) } else { Expr::name(rest) };
            round.value = Some(Want::result_if(fails).of_plain(Expr::name(&self.front).method("finish", vec![rest])));
        }
        Block { stmts, value: Some(forever(round)) }
    }

    fn entry(mut self, looping: &str, dispatch: &Dispatch) -> Function {
        let params = self.params(false);
        let args = params.iter().map(|(name, _)| Expr::name(name)).collect();
        let first =
            Expr::call(format!("{}::{}", dispatch.name, variant(self.context, self.function)), vec![Expr::Tuple(args)]);
        let value = Some(self.at_own_instance(looping).with(vec![first]));
        let body = Block { stmts: self.stack_check(&params).into_iter().collect(), value };
        self.function(params.into_iter().map(|(name, ty)| (Pat::Name(name), ty)).collect(), body)
    }

    fn function(&self, params: Vec<(Pat, Type)>, body: Block) -> Function {
        Function {
            name: self.context.functions[self.function.0].clone(),
            inline: false,
            lifetime: false,
            generics: self.context.types.generics(&self.scope),
            params,
            result: self.result_type(),
            body,
            lazy: self.context.unit[self.function].lazy,
        }
    }

    /// In a loop all the references have one lifetime, since a jump may pass any of them for any other.
    fn params(&mut self, loops: bool) -> Vec<(String, Type)> {
        let Context { unit, types, analysis, .. } = self.context;
        let function = self.function;
        let reference = if loops { Type::LongRef } else { Type::Ref };
        let param = |(&local, &mode): (&ir::Local, &Demand)| {
            self.hold_param(local, mode);
            let ty = match mode {
                Demand::Own if unit[local].is_tag => Type::plain("rt::Tag"),
                Demand::Own => self.rust_type(&unit[local].ty),
                Demand::Borrow => reference(Box::new(self.rust_type(&unit[local].ty))),
                Demand::View if let (true, Ty::Arrow(from, to)) = (self.is_generic(local), &unit[local].ty) => {
                    Type::ImplFn(self.rust_type(from).into(), types.closure_result(to, &self.scope).into())
                }
                Demand::View | Demand::WritableView => reference(Box::new(types.view(&unit[local].ty, &self.scope))),
            };
            (self.name(local), ty)
        };
        unit[function].params.iter().zip(analysis.modes.of(function)).map(param).collect()
    }

    fn body(&mut self) -> Block {
        let want = Want::result_if(self.context.analysis.failure.of(self.function).fails);
        self.block(&self.context.unit[self.function].body, want)
    }

    fn result_type(&self) -> Type {
        let fails = self.context.analysis.failure.of(self.function).fails;
        result_if(fails, self.rust_type(&self.context.unit[self.function].result))
    }

    /// `if rt::stack_is_low() { return rt::grow(move || f(x, y)); }`
    fn stack_check(&self, params: &[(String, Type)]) -> Option<Stmt> {
        if !self.context.analysis.reach.checks_stack[self.function.0] || self.context.unit[self.function].lazy {
            return None;
        }
        let args = params.iter().map(|(name, _)| Expr::name(name)).collect();
        let body = self.at_own_instance(&self.context.functions[self.function.0]).with(args).into();
        let again = Expr::Closure(Box::new(Closure { moves: true, param: None, result: None, body }));
        let leave = Stmt::Do(Expr::Return(Box::new(Expr::call("rt::grow", vec![again]))));
        let test = Expr::call("rt::stack_is_low", Vec::new());
        Some(Stmt::Do(Expr::If(Box::new(test), Box::new(Block { stmts: vec![leave], value: None }), None)))
    }

    fn at_own_instance(&self, name: &str) -> Expr {
        Expr::Path(Path { name: name.into(), args: self.scope.names().into_iter().map(Type::plain).collect() })
    }

    pub(super) fn jump(&mut self, expr: &'a ir::Expr, call: &'a ir::Call) -> Expr {
        let stmts = match self.dispatch.clone() {
            Some((dispatch, next)) => {
                let variant = format!("{dispatch}::{}", variant(self.context, call.function));
                vec![assign(Expr::name(next), Expr::call(variant, vec![Expr::Tuple(self.operands_of(expr))]))]
            }
            None => self.assign_params(expr, call),
        };
        Block { stmts, value: Some(Expr::Continue) }.into()
    }

    fn assign_params(&mut self, expr: &'a ir::Expr, call: &'a ir::Call) -> Vec<Stmt> {
        let Context { unit, analysis, .. } = self.context;
        let (mut kept, mut passed, mut places, mut after) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (position, (arg, &param)) in call.args.iter().zip(&unit[call.function].params).enumerate() {
            if matches!(arg, ir::Expr::Use(used) if used.local == param) {
                kept.push(param);
                continue;
            }
            let (demand, variable) = (analysis.modes.of_operand(unit, expr, position), self.variable(param));
            passed.push((arg, demand));
            match self.anchors.get(&param).filter(|_| demand == Demand::Own) {
                Some(anchor) => {
                    places.push(Expr::name(anchor));
                    after.push(assign(variable, Expr::name(anchor).unary(Unary::Borrow)));
                }
                None => places.push(variable),
            }
        }
        let args = self.while_lent(kept, |this| this.operands(passed));
        let together = (!places.is_empty()).then(|| assign(Expr::product(places), Expr::product(args)));
        together.into_iter().chain(after).collect()
    }
}

fn assign(place: Expr, value: Expr) -> Stmt {
    Stmt::Do(Expr::Assign(Box::new(place), Box::new(value)))
}

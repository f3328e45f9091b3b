//! A second, much simpler type checker, for the typed tree. It panics if the tree breaks one of its promises.

use crate::infer::tree::*;
use std::collections::HashSet;

pub fn verify(program: &Program) {
    let mut verifier = Verifier { program, sites: HashSet::new(), declared: HashSet::new(), type_vars: Vec::new() };
    program.basis.iter().chain(&program.decs).for_each(|dec| verifier.dec(dec));
    for datatype in &program.datatypes {
        let constructors = || datatype.constructors.iter().map(|con| &program[*con]);
        assert!(constructors().all(|con| con.datacon.is_some()) || constructors().all(|con| con.datacon.is_none()));
        verifier.type_vars.clone_from(&datatype.params);
        for con in constructors() {
            let declared = con.arg.as_ref().map(Refined::erase);
            declared.iter().for_each(|ty| verifier.closed(ty));
            for conjunct in con.datacon.iter().flat_map(|datacon| &datacon.conjuncts) {
                assert_eq!(conjunct.arg.as_ref().map(Refined::erase), declared);
                assert_eq!(conjunct.index.len(), datatype.index.len());
            }
        }
    }
}

struct Verifier<'p> {
    program: &'p Program,
    sites: HashSet<Site>,
    declared: HashSet<VarId>,
    type_vars: Vec<TypeVarId>,
}

impl Verifier<'_> {
    fn dec(&mut self, dec: &Dec) {
        let outer = self.type_vars.len();
        match dec {
            Dec::Val(val) => {
                self.type_vars.extend(&val.generics);
                self.expr_at(&val.expr, &val.pat.ty);
                self.pat(&val.pat, &val.expr.ty);
                val.pat.vars().iter().for_each(|var| assert_eq!(self.program[*var].generics, val.generics));
            }
            Dec::Group(group) => {
                self.type_vars.extend(&group.generics);
                group.functions.iter().for_each(|function| self.declare(function.var, &function.body.ty));
                for function in &group.functions {
                    assert_eq!(self.program[function.var].generics, group.generics);
                    assert!(matches!(function.body.kind, ExprKind::Lambda(_) | ExprKind::Error));
                    self.expr(&function.body);
                }
            }
            Dec::External(var) => self.declare(*var, &self.program[*var].ty),
            Dec::Datatypes(_) | Dec::Exception(_) => {}
        }
        self.type_vars.truncate(outer);
    }

    fn declare(&mut self, id: VarId, ty: &Ty) {
        let var = &self.program[id];
        assert!(self.declared.insert(id), "{} is declared twice", var.header.name);
        assert_eq!(var.ty, *ty);
        var.annotation.iter().flat_map(|it| &it.alternatives).for_each(|it| assert_eq!(it.ty.erase(), *ty));
    }

    fn closed(&self, ty: &Ty) {
        if let Ty::Var(var) = ty {
            assert!(self.type_vars.contains(var), "'{} is not in scope", self.program[*var].name);
        }
        ty.parts().into_iter().for_each(|part| self.closed(part));
    }

    fn expr_at(&mut self, expr: &Expr, ty: &Ty) {
        assert_eq!(expr.ty, *ty);
        self.expr(expr);
    }

    fn expr(&mut self, expr: &Expr) {
        let (ty, bool, exn) = (&expr.ty, Ty::base(TyCon::Bool), Ty::base(TyCon::Exn));
        assert!(self.sites.insert(expr.site));
        self.closed(ty);
        match &expr.kind {
            ExprKind::Literal(literal) => assert_eq!(*ty, literal_type(literal)),
            ExprKind::Var(id, instance) => {
                let var = &self.program[*id];
                assert!(self.declared.contains(id), "{} is used before its declaration", var.header.name);
                assert_eq!(var.generics.len(), instance.len());
                assert_eq!(var.ty.substitute(&var.generics, instance), *ty);
                instance.iter().for_each(|ty| self.closed(ty));
            }
            ExprKind::Con(con, arg) => self.argument(arg.as_deref(), self.argument_of(*con, ty)),
            ExprKind::Exn(id, arg) => self.argument(arg.as_deref(), self.program[*id].arg.as_ref().map(Refined::erase)),
            ExprKind::Tuple(parts) => {
                let types = ty.parts();
                assert_eq!(parts.iter().map(|(at, _)| at).collect::<HashSet<_>>().len(), types.len());
                parts.iter().for_each(|(at, part)| self.expr_at(part, types[*at]));
            }
            ExprKind::Select(at, whole) => {
                assert_eq!(whole.ty.parts()[*at], ty);
                self.expr(whole);
            }
            ExprKind::List(items) => items.iter().for_each(|item| self.expr_at(item, ty.parts()[0])),
            ExprKind::Lambda(lambda) => {
                let (params, result) = arrows(ty, lambda.arity());
                self.arms(&lambda.arms, &params, result);
            }
            ExprKind::Apply(function, args) => {
                assert!(!matches!(function.kind, ExprKind::Apply(..)));
                let (params, result) = arrows(&function.ty, args.len());
                assert_eq!(result, ty);
                self.expr(function);
                args.iter().zip(params).for_each(|(arg, param)| self.expr_at(arg, param));
            }
            ExprKind::If(test, yes, no) => {
                [(test, &bool), (yes, ty), (no, ty)].into_iter().for_each(|(part, ty)| self.expr_at(part, ty));
            }
            ExprKind::AndAlso(a, b) | ExprKind::OrElse(a, b) => {
                [a, b].into_iter().for_each(|it| self.expr_at(it, &bool))
            }
            ExprKind::Case(subject, arms) => {
                self.expr(subject);
                self.arms(arms, &[&subject.ty], ty);
            }
            ExprKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.expr_at(body, ty);
            }
            ExprKind::Sequence(steps) => {
                assert_eq!(steps.last().unwrap().ty, *ty);
                steps.iter().for_each(|step| self.expr(step));
            }
            ExprKind::While(test, body) => {
                self.expr_at(test, &bool);
                self.expr(body);
            }
            ExprKind::Raise(exception) => self.expr_at(exception, &exn),
            ExprKind::Handle(body, arms) => {
                self.expr_at(body, ty);
                self.arms(arms, &[&exn], ty);
            }
            ExprKind::Annotated(inner, refined, _) => {
                assert_eq!(refined.erase(), *ty);
                self.expr_at(inner, ty);
            }
            ExprKind::Hole | ExprKind::Error => {}
        }
    }

    fn argument(&mut self, arg: Option<&Expr>, ty: Option<Ty>) {
        assert_eq!(arg.map(|arg| &arg.ty), ty.as_ref());
        arg.into_iter().for_each(|arg| self.expr(arg));
    }

    fn argument_of(&self, con: ConId, ty: &Ty) -> Option<Ty> {
        let Ty::Con(TyCon::Data(id), args) = ty else { panic!("a constructor at {ty:?}") };
        assert_eq!((self.program[con].datatype, self.program[*id].params.len()), (*id, args.len()));
        self.program[con].arg.as_ref().map(|arg| arg.erase().substitute(&self.program[*id].params, args))
    }

    fn arms(&mut self, arms: &[Arm], params: &[&Ty], result: &Ty) {
        for arm in arms {
            assert!(self.sites.insert(arm.site) && arm.pats.len() == params.len());
            arm.pats.iter().zip(params).for_each(|(pat, ty)| self.pat(pat, ty));
            self.expr_at(&arm.body, result);
        }
    }

    fn pat(&mut self, pat: &Pat, ty: &Ty) {
        assert_eq!(pat.ty, *ty);
        let (inner, types): (Vec<&Pat>, Vec<Ty>) = match &pat.kind {
            PatKind::Wildcard => return,
            PatKind::Var(var) => return self.declare(*var, ty),
            PatKind::Literal(literal) => return assert_eq!(*ty, literal_type(literal)),
            PatKind::As(var, inner) => {
                self.declare(*var, ty);
                (vec![inner], vec![ty.clone()])
            }
            PatKind::Con(con, arg) => (Vec::from_iter(arg.as_deref()), Vec::from_iter(self.argument_of(*con, ty))),
            PatKind::Exn(exn, arg) => {
                (Vec::from_iter(arg.as_deref()), self.program[*exn].arg.iter().map(Refined::erase).collect())
            }
            PatKind::Tuple(parts) => (parts.iter().collect(), ty.parts().into_iter().cloned().collect()),
            PatKind::Ref(inner) => (vec![inner], vec![ty.parts()[0].clone()]),
            PatKind::Annotated(inner, refined, _) => (vec![inner], vec![refined.erase()]),
        };
        assert_eq!(inner.len(), types.len());
        inner.into_iter().zip(&types).for_each(|(pat, ty)| self.pat(pat, ty));
    }
}

fn arrows(mut ty: &Ty, count: usize) -> (Vec<&Ty>, &Ty) {
    let mut params = Vec::new();
    for _ in 0..count {
        let Ty::Arrow(param, result) = ty else { panic!("{ty:?} is not a function type") };
        params.push(&**param);
        ty = result;
    }
    (params, ty)
}

fn literal_type(literal: &Literal) -> Ty {
    Ty::base(match literal {
        Literal::Int(_) => TyCon::Int,
        Literal::Real(_) => TyCon::Real,
        Literal::Bool(_) => TyCon::Bool,
        Literal::Char(_) => TyCon::Char,
        Literal::String(_) => TyCon::String,
    })
}

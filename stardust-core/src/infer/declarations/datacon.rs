//! `datacon` types, flattened to one conjunct for each way to apply the constructor.

use super::attach::Attached;
use crate::infer::report::{Problem, Result};
use crate::infer::state::Infer;
use crate::infer::tree::{ConId, ConType, DataId, Datacon, Refined, TyCon};
use crate::syntax::ast::{self, DecKind, TypeKind};

impl Infer<'_> {
    pub fn datacons(&mut self, data: &ast::Datatype, id: DataId, attached: &Attached) -> Result<()> {
        let constructors = self.program[id].constructors.clone();
        for dec in &attached.annotations {
            let DecKind::Datacon { meta, name, ty } = &dec.kind else { continue };
            let Some(&con) = constructors.iter().find(|con| self.program[**con].header.name == name.name) else {
                continue;
            };
            if self.program[con].datacon.is_some() {
                return Err(Problem::AnnotatedTwice(name.name.clone()).at(name.span));
            }
            let conjuncts = self.scoped(|this| this.datacon(data, con, ty))?;
            self.program[con].datacon = Some(Datacon { span: ty.span, conjuncts });
            self.program[con].header.docs.splice(0..0, meta.docs.iter().cloned());
        }
        let any = constructors.iter().any(|con| self.program[*con].datacon.is_some());
        if any || self.data_state(id).has_order || !self.program[id].index.is_empty() {
            constructors.into_iter().try_for_each(|con| self.default_datacon(con))?;
        }
        Ok(())
    }

    /// With no `datacon`, a constructor gives the datatype's own sort. No index would be a safe guess.
    fn default_datacon(&mut self, con: ConId) -> Result<()> {
        let constructor = &self.program[con];
        let (datatype, span) = (&self.program[constructor.datatype], constructor.header.span);
        if constructor.datacon.is_some() {
            return Ok(());
        }
        if !datatype.index.is_empty() {
            let (name, datatype) = (constructor.header.name.clone(), datatype.header.name.clone());
            return Err(Problem::MissingDatacon { name, datatype, has_argument: constructor.arg.is_some() }.at(span));
        }
        let only = ConType { arg: constructor.arg.clone(), span, ..self.bare_con_type(con) };
        self.program[con].datacon = Some(Datacon { span, conjuncts: vec![only] });
        Ok(())
    }

    fn bare_con_type(&self, con: ConId) -> ConType {
        let (sort, span) = (self.program[self.program[con].datatype].own_sort, self.program[con].header.span);
        ConType { binders: Vec::new(), guards: Vec::new(), arg: None, sort, index: Vec::new(), span }
    }

    fn datacon(&mut self, data: &ast::Datatype, con: ConId, ty: &ast::Type) -> Result<Vec<ConType>> {
        let datatype = self.program[con].datatype;
        self.bind_params(&data.params, datatype);
        // A `datacon` may have its own names for the parameters, and its result shows which is which.
        self.bind_params(result_variables(ty), datatype);
        let (refined, mut conjuncts) = (self.closed_refined(ty)?, Vec::new());
        self.flatten(con, refined, Some(ty), ConType { span: ty.span, ..self.bare_con_type(con) }, &mut conjuncts)?;
        Ok(conjuncts)
    }

    /// `so_far` holds what stands around `ty`. `written` is where `ty` comes from, unless that is an abbreviation.
    fn flatten(
        &mut self,
        con: ConId,
        ty: Refined,
        written: Option<&ast::Type>,
        mut so_far: ConType,
        out: &mut Vec<ConType>,
    ) -> Result<()> {
        let written = written.map(under_quantifiers);
        let (applied, span) = (so_far.arg.is_some(), written.map_or(so_far.span, |ty| ty.span));
        match ty {
            Refined::All(vars, body) if !applied => {
                so_far.binders.extend(vars);
                self.flatten(con, *body, written, so_far, out)
            }
            Refined::Guard(guard, body) if !applied => {
                so_far.guards.push(guard);
                self.flatten(con, *body, written, so_far, out)
            }
            Refined::And(parts) => parts.into_iter().enumerate().try_for_each(|(at, part)| {
                let written =
                    written.and_then(|ty| if let TypeKind::And(parts) = &ty.kind { parts.get(at) } else { None });
                self.flatten(con, part, written, ConType { span, ..so_far.clone() }, out)
            }),
            Refined::Arrow(arg, result) if !applied => {
                self.flatten(con, *result, None, ConType { arg: Some(*arg), span, ..so_far }, out)
            }
            result => {
                out.push(self.conjunct(con, result, ConType { span, ..so_far })?);
                Ok(())
            }
        }
    }

    fn conjunct(&mut self, con: ConId, result: Refined, so_far: ConType) -> Result<ConType> {
        let (id, span) = (self.program[con].datatype, so_far.span);
        let datatype = &self.program[id];
        let is_param = |(arg, param): (&Refined, _)| matches!(arg, Refined::Var(var) if var == param);
        let name = self.program[con].header.name.clone();
        let atom = match result {
            Refined::Atom(atom)
                if atom.con == TyCon::Data(id) && atom.args.iter().zip(&datatype.params).all(is_param) =>
            {
                atom
            }
            _ => {
                let params: Vec<_> = datatype.params.iter().map(|param| self.types.var(*param)).collect();
                let own = self.types.con(TyCon::Data(id), &params);
                return Err(Problem::DataconResult { name, datatype: self.show(own) }.at(span));
            }
        };
        if atom.index.len() != datatype.index.len() {
            return Err(Problem::DataconIndex { name, datatype: datatype.header.name.clone() }.at(span));
        }
        self.require_argument_of(con, so_far.arg.as_ref(), span)?;
        Ok(ConType { sort: atom.sort.unwrap_or(so_far.sort), index: atom.index, ..so_far })
    }
}

fn under_quantifiers(mut ty: &ast::Type) -> &ast::Type {
    while let TypeKind::All(_, body) | TypeKind::Guard(_, body) = &ty.kind {
        ty = body;
    }
    ty
}

/// The type arguments in the result of the first conjunct, if all are variables.
fn result_variables(ty: &ast::Type) -> Vec<&ast::TypeVar> {
    match &under_quantifiers(ty).kind {
        TypeKind::And(parts) => parts.first().map(result_variables).unwrap_or_default(),
        TypeKind::Arrow(_, result) => result_variables(result),
        TypeKind::Named { args, .. } => {
            let vars = args.iter().map(|arg| if let TypeKind::Var(var) = &arg.kind { Some(var) } else { None });
            vars.collect::<Option<_>>().unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

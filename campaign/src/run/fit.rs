//! Whether a value has a type, as far as the value shows.
//!
//! The answer lists the ways in which it may. An empty list is a definite no. A datatype's value has a sort and an
//! index if the `datacon` types or the grammar derive them, which is found by trying every conjunct. A function may
//! have any type, and a cell any type that its present contents have.

use super::index::{Guess, Term};
use super::value::{Entry, Env, Value};
use super::{Machine, Outcome};
use stardust_core::infer::tree::{
    Atom, ConId, ConType, IndexSort, IndexVarId, Refined, SortDefinition, SortId, TyCon, TypeVarId,
};

/// Beyond this, the ways are given up for one doubtful guess.
const MAX_GUESSES: usize = 24;

pub type Ways<'p> = Outcome<'p, Vec<Guess>>;

/// A constructor applied to its argument, with the datatype's parameters in `env`.
struct Built<'a, 'p> {
    con: ConId,
    arg: Option<&'a Value<'p>>,
    env: Env<'p>,
}

impl<'p> Machine<'p> {
    pub(super) fn fit(&mut self, value: &Value<'p>, ty: &'p Refined, env: &Env<'p>, guess: Guess) -> Ways<'p> {
        self.spend(1)?;
        match (ty, value) {
            (Refined::Top(_), _) => Ok(vec![guess]),
            (Refined::Bot(_), _) => Ok(Vec::new()),
            (Refined::Var(var), _) => self.fit_parameter(value, *var, env, guess),
            (Refined::Atom(atom), _) => self.fit_atom(value, atom, env, guess),
            (Refined::Tuple(types), Value::Tuple(parts)) => self.fit_all(parts.iter().zip(types), env, guess),
            (Refined::Record(fields), Value::Tuple(parts)) => {
                self.fit_all(parts.iter().zip(fields.iter().map(|(_, ty)| ty)), env, guess)
            }
            (Refined::And(parts), _) => {
                // Even a new cell has only one type, so no program could supply one that has two.
                let outer = std::mem::take(&mut self.is_choosing_arguments);
                let ways = self.fit_all(parts.iter().map(|part| (value, part)), env, guess);
                self.is_choosing_arguments = outer;
                ways
            }
            (Refined::Or(sides), _) => self.any(sides, &guess, |this, side| this.fit(value, side, env, guess.clone())),
            (Refined::Exists(vars, body), _) => {
                let (first, inside) = (self.next_id + 1, self.open(vars, env));
                let ways = self.fit(value, body, &inside, guess.clone())?;
                let cases = ways.into_iter().flat_map(|way| way.by_cases(first));
                self.any(cases, &guess, |_, way| Ok(vec![way.leave(first)]))
            }
            (Refined::Assert(assertion, body), _) => {
                let ways = guess.assume(Term::of(&assertion.holds, env));
                ways.map_or(Ok(Vec::new()), |guess| self.fit(value, body, env, guess))
            }
            (Refined::Guard(guard, body), _) => match guess.current(&Term::of(&guard.holds, env)) {
                Term::Bool(true) => self.fit(value, body, env, guess),
                Term::Bool(false) => Ok(vec![guess]),
                _ => Ok(vec![guess.doubted()]),
            },
            (Refined::All(vars, body), _) => self.fit_some_instances(value, vars, body, env, guess),
            (Refined::Arrow(..) | Refined::Tuple(_) | Refined::Record(_), _) => Ok(vec![guess.doubted()]),
        }
    }

    /// Gives each variable a new open index.
    pub(super) fn open(&mut self, vars: &[IndexVarId], env: &Env<'p>) -> Env<'p> {
        vars.iter().fold(env.clone(), |env, var| env.with(Entry::Index(*var, Term::Open(self.fresh_id()))))
    }

    /// The ways in which a new value has its datatype's own sort.
    pub(super) fn derive(&mut self, con: ConId, arg: Option<&Value<'p>>) -> Ways<'p> {
        let sort = self.program[self.program[con].datatype].own_sort;
        self.fit_sort(&Built { con, arg, env: Env::default() }, sort, &[], Guess::default())
    }

    fn fit_all<'a>(
        &mut self,
        pairs: impl Iterator<Item = (&'a Value<'p>, &'p Refined)>,
        env: &Env<'p>,
        guess: Guess,
    ) -> Ways<'p>
    where
        'p: 'a,
    {
        let mut ways = vec![guess.clone()];
        for (value, ty) in pairs {
            ways = self.any(ways, &guess, |this, way| this.fit(value, ty, env, way))?;
        }
        Ok(ways)
    }

    /// The ways of all the choices together. Each of them extends `start`.
    fn any<T>(
        &mut self,
        choices: impl IntoIterator<Item = T>,
        start: &Guess,
        mut each: impl FnMut(&mut Self, T) -> Ways<'p>,
    ) -> Ways<'p> {
        let mut ways = Vec::new();
        for choice in choices {
            for way in each(self, choice)? {
                if !ways.contains(&way) {
                    ways.push(way);
                }
            }
        }
        Ok(if ways.len() > MAX_GUESSES { vec![start.clone().doubted()] } else { ways })
    }

    fn fit_parameter(&mut self, value: &Value<'p>, var: TypeVarId, env: &Env<'p>, guess: Guess) -> Ways<'p> {
        let argument = env.entries().find_map(|(entry, _)| match entry {
            Entry::Type(own, ty, env) if *own == var => Some((*ty, env)),
            _ => None,
        });
        match argument {
            Some((ty, env)) => self.fit(value, ty, env, guess),
            None => Ok(vec![guess]),
        }
    }

    fn fit_some_instances(
        &mut self,
        value: &Value<'p>,
        vars: &[IndexVarId],
        body: &'p Refined,
        env: &Env<'p>,
        guess: Guess,
    ) -> Ways<'p> {
        for sample in [0, 1, -1, 3] {
            let instance = |var: IndexVarId| match self.program[var].sort {
                IndexSort::Int => Term::Int(sample),
                IndexSort::Bool => Term::Bool(sample > 0),
                _ => Term::Hidden,
            };
            let env = vars.iter().fold(env.clone(), |env, var| env.with(Entry::Index(*var, instance(*var))));
            if self.fit(value, body, &env, guess.clone())?.is_empty() {
                return Ok(Vec::new());
            }
        }
        Ok(vec![guess.doubted()])
    }

    fn fit_atom(&mut self, value: &Value<'p>, atom: &'p Atom, env: &Env<'p>, guess: Guess) -> Ways<'p> {
        let mut index: Vec<Term> = atom.index.iter().map(|index| Term::of(index, env)).collect();
        let length = |count: usize| Term::Int(count as i128);
        let (own, items, guess) = match (value, atom.con, atom.sort) {
            (Value::Con(con, arg), TyCon::Data(datatype), Some(sort)) => {
                let arguments = self.program[datatype].params.iter().zip(&atom.args);
                let env = arguments.fold(Env::default(), |all, (var, ty)| all.with(Entry::Type(*var, ty, env.clone())));
                return self.fit_sort(&Built { con: *con, arg: arg.as_deref(), env }, sort, &index, guess);
            }
            (Value::Int(number), ..) => (Term::Int((*number).into()), Vec::new(), guess),
            (Value::Bool(truth), ..) => (Term::Bool(*truth), Vec::new(), guess),
            (Value::Real(_, dimension), ..) => {
                index.resize(1, Term::Counts(Default::default()));
                (dimension.clone().map_or(Term::Hidden, Term::Counts), Vec::new(), guess)
            }
            (Value::Text(bytes), ..) => (length(bytes.len()), Vec::new(), guess),
            (Value::Vector(items), ..) => (length(items.len()), items.to_vec(), guess),
            (Value::Cells(cells), ..) => {
                let items = cells.items.borrow().clone();
                (length(items.len()), items, if self.is_choosing_arguments { guess } else { guess.doubted() })
            }
            _ => return Ok(vec![guess]),
        };
        match guess.assume(index.pop().map_or(Term::Bool(true), |wanted| wanted.equals(own))) {
            Some(guess) => self.fit_all(items.iter().map(|item| (item, &atom.args[0])), env, guess),
            None => Ok(Vec::new()),
        }
    }

    fn fit_sort(&mut self, built: &Built<'_, 'p>, sort: SortId, index: &[Term], guess: Guess) -> Ways<'p> {
        let program = self.program;
        let constructor = &program[built.con];
        match (&program[sort].definition, &constructor.datacon) {
            (SortDefinition::Grammar(productions), _) => {
                let ways = self.fit_sort(built, program[constructor.datatype].own_sort, index, guess.clone())?;
                let own = productions.iter().filter(|each| each.constructor == built.con);
                let choices = own.flat_map(|each| ways.iter().map(move |way| (each, way.clone())));
                self.any(choices, &guess, |this, (each, way)| this.fit_argument(built, &each.arg, &built.env, way))
            }
            (_, Some(datacon)) => {
                let gives_sort = |conjunct: &&ConType| match &program[conjunct.sort].definition {
                    SortDefinition::Ordered { above } => above.contains(&sort),
                    SortDefinition::Grammar(_) => false,
                };
                let conjuncts = datacon.conjuncts.iter().filter(gives_sort);
                self.any(conjuncts, &guess, |this, conjunct| this.fit_conjunct(built, conjunct, index, guess.clone()))
            }
            _ if sort != program[constructor.datatype].own_sort => Ok(Vec::new()),
            _ => self.fit_argument(built, &constructor.arg, &built.env, guess),
        }
    }

    fn fit_conjunct(&mut self, built: &Built<'_, 'p>, conjunct: &'p ConType, index: &[Term], guess: Guess) -> Ways<'p> {
        let datatype = &self.program[self.program[built.con].datatype];
        let (first, env) = (self.next_id + 1, self.open(&conjunct.binders, &built.env));
        let own: Vec<Term> = conjunct.index.iter().map(|index| Term::of(index, &env)).collect();
        let named = datatype.index.iter().zip(&own);
        let in_sort = named.fold(Env::default(), |env, (var, term)| env.with(Entry::Index(*var, term.clone())));
        let mut conditions = (own.iter().zip(index).map(|(own, wanted)| own.clone().equals(wanted.clone())))
            .chain(conjunct.guards.iter().map(|guard| Term::of(&guard.holds, &env)))
            .chain(datatype.index_bounds.iter().map(|bound| Term::of(bound, &in_sort)));
        let Some(guess) = conditions.try_fold(guess, Guess::assume) else { return Ok(Vec::new()) };
        Ok(self.fit_argument(built, &conjunct.arg, &env, guess)?.into_iter().map(|way| way.leave(first)).collect())
    }

    fn fit_argument(&mut self, built: &Built<'_, 'p>, ty: &'p Option<Refined>, env: &Env<'p>, way: Guess) -> Ways<'p> {
        match built.arg.zip(ty.as_ref()) {
            Some((arg, ty)) => self.fit(arg, ty, env, way),
            None => Ok(vec![way]),
        }
    }
}

//! The primitives of the basis, as SML defines them, with every check made.

use super::index::{Dimension, combine, floor_divide};
use super::value::{Cells, Value};
use super::{Fault, Machine, Outcome, Stop, violated};
use stardust_core::infer::tree::{ExnId, Primitive, Primitive::*, Site};
use stardust_core::span::Span;
use std::cmp::Ordering;
use std::rc::Rc;

/// One use of a primitive.
#[derive(Clone, Copy)]
struct Use {
    primitive: Primitive,
    site: Option<Site>,
    span: Span,
}

type Real<'a> = (f64, &'a Option<Dimension>);

impl<'p> Machine<'p> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        arg: &Value<'p>,
        site: Option<Site>,
        span: Span,
    ) -> Outcome<'p> {
        let at = Use { primitive, site, span };
        let operands = if let Value::Tuple(parts) = arg { &parts[..] } else { std::slice::from_ref(arg) };
        match (primitive, operands) {
            (RefNew, _) => Ok(self.cells(vec![arg.clone()])),
            (RefGet, [Value::Cells(cell)]) => Ok(cell.items.borrow()[0].clone()),
            (RefSet, [Value::Cells(cell), item]) => self.store(cell, 0, item, span),
            (Equal | IntEqual | BoolEqual, [a, b]) => Ok(Value::Bool(a.equals(b))),
            (NotEqual | IntNotEqual | BoolNotEqual, [a, b]) => Ok(Value::Bool(!a.equals(b))),
            (BoolNot, [Value::Bool(a)]) => Ok(Value::Bool(!a)),
            (ArrayNew | ArrayTabulate | VectorTabulate, [Value::Int(length), filler]) => self.fill(at, *length, filler),
            (ArrayFromList, _) => Ok(self.cells(items(arg))),
            (VectorFromList, _) => Ok(Value::Vector(items(arg).into())),
            (_, [Value::Int(a)]) => self.on_integer(at, *a),
            (_, [Value::Int(a), Value::Int(b)]) => self.on_integers(at, (*a).into(), (*b).into()),
            (_, [Value::Real(a, d)]) => self.on_real(at, (*a, d)),
            (_, [Value::Real(a, d), Value::Real(b, e)]) => on_reals(at, (*a, d), (*b, e)),
            (_, [Value::Char(a), Value::Char(b)]) => Ok(compared(primitive, Some(a.cmp(b)))),
            (CharOrd, [Value::Char(a)]) => Ok(Value::Int((*a).into())),
            _ => self.on_sequence(at, operands),
        }
    }

    fn on_integer(&mut self, at: Use, a: i64) -> Outcome<'p> {
        match at.primitive {
            IntNeg => self.machine_integer(at, -i128::from(a)),
            IntAbs => self.machine_integer(at, i128::from(a).abs()),
            IntToString => Ok(Value::Text(a.to_string().replace('-', "~").as_bytes().into())),
            CharChr => u8::try_from(a).map_or_else(|_| self.raise("Chr"), |byte| Ok(Value::Char(byte))),
            _ => Ok(Value::Real(a as f64, Some(Dimension::new()))),
        }
    }

    fn on_integers(&mut self, at: Use, a: i128, b: i128) -> Outcome<'p> {
        if matches!(at.primitive, IntDiv | IntMod | IntQuot | IntRem) && b <= 0 {
            self.note_failure(at);
        }
        let exact = match at.primitive {
            IntAdd => Some(a + b),
            IntSub => Some(a - b),
            IntMul => Some(a * b),
            IntDiv => floor_divide(a, b).map(|(quotient, _)| quotient),
            IntMod => floor_divide(a, b).map(|(_, rest)| rest),
            IntQuot => a.checked_div(b),
            IntRem => a.checked_rem(b),
            _ => return Ok(compared(at.primitive, Some(a.cmp(&b)))),
        };
        match exact {
            Some(exact) => self.machine_integer(at, exact),
            None => self.raise("Div"),
        }
    }

    fn machine_integer(&mut self, at: Use, exact: i128) -> Outcome<'p> {
        i64::try_from(exact).map(Value::Int).or_else(|_| {
            self.note_failure(at);
            self.raise("Overflow")
        })
    }

    fn on_real(&mut self, at: Use, (a, dimension): Real<'_>) -> Outcome<'p> {
        let exponents = || dimension.iter().flat_map(Dimension::values);
        let plain = |x: f64| Ok(Value::Real(x, Some(Dimension::new())));
        let whole = |x: f64| match x {
            _ if x.is_nan() => self.raise("Domain"),
            _ => i64::try_from(x as i128).map_or_else(|_| self.raise("Overflow"), |n| Ok(Value::Int(n))),
        };
        match at.primitive {
            RealNeg => Ok(Value::Real(-a, dimension.clone())),
            RealAbs => Ok(Value::Real(a.abs(), dimension.clone())),
            RealSqrt if exponents().all(|exponent| exponent % 2 == 0) => {
                Ok(Value::Real(a.sqrt(), dimension.as_ref().map(|d| combine(d, d, |exponent, _| exponent / 2))))
            }
            _ if exponents().next().is_some() => violated(Fault::DimensionsDiffer, at.span),
            RealFloor => whole(a.floor()),
            RealCeil => whole(a.ceil()),
            RealRound => whole(a.round_ties_even()),
            RealTrunc => whole(a.trunc()),
            RealSin => plain(a.sin()),
            RealCos => plain(a.cos()),
            RealExp => plain(a.exp()),
            RealLn => plain(a.ln()),
            // No generated program prints a real.
            _ => Err(Stop::Abandoned),
        }
    }

    fn on_sequence(&mut self, at: Use, operands: &[Value<'p>]) -> Outcome<'p> {
        let bytes = |item: &Value<'p>| match item {
            Value::Char(byte) => vec![*byte],
            Value::Text(text) => text.to_vec(),
            _ => panic!("a string is made of characters or strings"),
        };
        let text = match (at.primitive, operands) {
            (StringSize | ArrayLength | VectorLength, [all]) => return Ok(Value::Int(length(all) as i64)),
            (Print, [Value::Text(text)]) => {
                self.trace.output.extend_from_slice(text);
                return Ok(Value::unit());
            }
            (StringAppend, [Value::Text(a), Value::Text(b)]) => [&a[..], b].concat(),
            (_, [Value::Text(a), Value::Text(b)]) => return Ok(compared(at.primitive, Some(a.cmp(b)))),
            (StringConcat | StringImplode, [list]) => items(list).iter().flat_map(bytes).collect(),
            (StringSubstring, [Value::Text(text), Value::Int(start), Value::Int(count)]) => {
                let range = usize::try_from(*start).ok().zip(usize::try_from(*count).ok());
                let Some(part) = range.and_then(|(start, count)| text.get(start..start + count)) else {
                    return self.raise("Subscript");
                };
                part.to_vec()
            }
            (_, [all, Value::Int(index), item @ ..]) => return self.access(at, all, *index, item.first()),
            _ => panic!("{:?} has operands of its ML type", at.primitive),
        };
        self.spend(text.len())?;
        Ok(Value::Text(text.into()))
    }

    /// Writes `item` if there is one, and otherwise reads.
    fn access(&mut self, at: Use, all: &Value<'p>, index: i64, item: Option<&Value<'p>>) -> Outcome<'p> {
        let Some(index) = usize::try_from(index).ok().filter(|index| *index < length(all)) else {
            if matches!(at.primitive, ArrayProvedSub | ArrayProvedUpdate | VectorProvedSub | StringProvedSub) {
                return violated(Fault::ProvedAccessOutOfBounds, at.span);
            }
            self.note_failure(at);
            return self.raise("Subscript");
        };
        match (all, item) {
            (Value::Cells(cells), Some(item)) => self.store(cells, index, item, at.span),
            (Value::Cells(cells), None) => Ok(cells.items.borrow()[index].clone()),
            (Value::Vector(items), _) => Ok(items[index].clone()),
            (Value::Text(bytes), _) => Ok(Value::Char(bytes[index])),
            _ => panic!("only a sequence has items"),
        }
    }

    fn fill(&mut self, at: Use, length: i64, filler: &Value<'p>) -> Outcome<'p> {
        let Ok(count) = usize::try_from(length) else { return self.raise("Size") };
        self.spend(count)?;
        let item = |index: i64| match at.primitive {
            ArrayNew => Ok(filler.clone()),
            _ => self.call(filler, Value::Int(index), None, at.span),
        };
        let items: Vec<Value<'p>> = (0..length).map(item).collect::<Result<_, _>>()?;
        Ok(if at.primitive == VectorTabulate { Value::Vector(items.into()) } else { self.cells(items) })
    }

    pub(super) fn cells(&mut self, items: Vec<Value<'p>>) -> Value<'p> {
        self.cells_made += 1;
        Value::Cells(Rc::new(Cells { items: items.into(), invariants: Default::default() }))
    }

    fn note_failure(&mut self, at: Use) {
        self.trace.failed_checks.extend(at.site.map(|site| (site, at.span)));
    }

    fn raise(&self, fault: &str) -> Outcome<'p> {
        let position = self.program.exceptions.iter().position(|each| each.is_fault && &*each.header.name == fault);
        Err(Stop::Raised(Value::Exn((ExnId(position.expect("the basis declares it") as u32), 0), None)))
    }
}

fn on_reals<'p>(at: Use, (a, d): Real<'_>, (b, e): Real<'_>) -> Outcome<'p> {
    let both = d.as_ref().zip(e.as_ref());
    Ok(match at.primitive {
        RealMul => Value::Real(a * b, both.map(|(d, e)| combine(d, e, |d, e| d + e))),
        RealDiv => Value::Real(a / b, both.map(|(d, e)| combine(d, e, |d, e| d - e))),
        _ if both.is_some_and(|(d, e)| d != e) => return violated(Fault::DimensionsDiffer, at.span),
        RealAdd => Value::Real(a + b, d.clone().or(e.clone())),
        RealSub => Value::Real(a - b, d.clone().or(e.clone())),
        _ => compared(at.primitive, a.partial_cmp(&b)),
    })
}

fn compared<'p>(primitive: Primitive, order: Option<Ordering>) -> Value<'p> {
    Value::Bool(match primitive {
        IntLess | RealLess | CharLess | StringLess => order.is_some_and(Ordering::is_lt),
        IntLessEq | RealLessEq | CharLessEq | StringLessEq => order.is_some_and(Ordering::is_le),
        IntGreater | RealGreater | CharGreater | StringGreater => order.is_some_and(Ordering::is_gt),
        IntGreaterEq | RealGreaterEq | CharGreaterEq | StringGreaterEq => order.is_some_and(Ordering::is_ge),
        RealEqual => order.is_some_and(Ordering::is_eq),
        RealNotEqual => !order.is_some_and(Ordering::is_eq),
        _ => panic!("{primitive:?} is no comparison"),
    })
}

fn length(all: &Value<'_>) -> usize {
    match all {
        Value::Cells(cells) => cells.items.borrow().len(),
        Value::Vector(items) => items.len(),
        Value::Text(bytes) => bytes.len(),
        _ => panic!("only a sequence has a length"),
    }
}

fn items<'p>(mut list: &Value<'p>) -> Vec<Value<'p>> {
    let mut items = Vec::new();
    while let Value::Con(_, Some(cell)) = list
        && let Value::Tuple(parts) = &**cell
    {
        items.push(parts[0].clone());
        list = &parts[1];
    }
    items
}

"""A seeded generator of well-typed, terminating core ML programs that print what they compute.

Terms are generated from their types. Recursion is on a counter or on a smaller piece of data. Integers, strings and
lists are kept small, so the width of `int` shows only in `overflow`, which exceeds every width.
"""
from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import replace

from ml_types import BOOL, CHAR, INT, PARAM, REAL, STRING, UNIT, Constructor, Scope, Type, Variable, arrow, product

# Rust's keywords, and the names that generated code likes to use.
NAMES = "a b c x y x' xs acc t t2 node cell value next done rt self loop match move impl aB a_b outcome error".split()
LABELS = ["a", "b", "match", "self", "x'"]
FAULTS = ["Div", "Subscript", "Empty", "Option", "Overflow", "Size", "Chr", "NotFound"]

PRELUDE = """
exception NotFound
fun overflow (cell : int ref) : int = (cell := !cell * !cell; overflow cell)
fun clip s = if size s > 12 then String.substring (s, 3, 8) else s
fun take (0, _) = [] | take (_, []) = [] | take (n, x :: rest) = x :: take (n - 1, rest)
fun say label x = (print label; x)
fun showAll show items = "[" ^ concat (map (fn x => show x ^ ",") (take (6, items))) ^ "]"
"""


def program(seed: int, depth: int) -> str:
    return Generator(seed).program(depth)


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.count = 0
        # A program that never raises or handles compiles differently from one that does.
        self.raising = self.random.choice([0.0, 0.3, 1.0])
        self.handling = self.random.choice([0.0, 1.0, 1.0]) if self.raising else 0.0

    def program(self, depth: int) -> str:
        scope = Scope(exceptions=(Constructor("Fail", STRING), *(Constructor(name, None) for name in FAULTS)))
        lines = [PRELUDE]
        for declare in [self.datatype] * self.between(1, 2) + [self.exception, self.constant, self.constant]:
            text, scope = declare(scope)
            lines.append(text)
        for _ in range(self.between(2, 4)):
            text, scope = self.function(scope, depth)
            lines.append(text)
        trials = []
        for _ in range(4):
            type = self.useful_type(scope)
            text = f"({self.show(scope, type)} {self.call(scope, type, depth) or self.term(scope, type, depth + 1)})"
            trials.append(f'print ({text} handle _ => "raised")' if self.handling else f"print ({text})")
        lines.append("fun main () = (" + '; print "\\n";\n  '.join(trials) + ")")
        return "\n".join(lines) + "\n"

    # Choices

    def between(self, low: int, high: int) -> int:
        return self.random.randint(low, high)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def fresh(self, stem: str) -> str:
        self.count += 1
        return f"{stem}{self.count}"

    def type(self, scope: Scope, depth: int = 2) -> Type:
        datatypes = [type for type, _ in scope.datatypes.values()]
        if depth == 0 or self.chance(0.3):
            plain = [type for type in datatypes if not type.args]
            return self.random.choice([INT] * 4 + [STRING] * 2 + [BOOL, CHAR, UNIT, REAL, *plain, *scope.type_variables * 3])
        parts = tuple(self.type(scope, depth - 1) for _ in range(self.between(2, 3)))
        labels = tuple(sorted(self.random.sample(LABELS, len(parts))))
        wrappers = [Type(name, parts[:1]) for name in ["list", "list", "list", "option", "ref", "array", "vector"]]
        applied = [type.substitute({PARAM: parts[0]}) for type in datatypes]
        return self.random.choice([product(*parts), Type("{}", parts, labels), arrow(*parts[:2]), *wrappers, *applied * 2])

    def useful_type(self, scope: Scope) -> Type:
        """Mostly one that something in scope has or returns."""
        known = [variable.type for variable in scope.variables[-8:] if not variable.generics]
        if not known or self.chance(0.25):
            return self.type(scope)
        type = self.random.choice(known)
        while type.name == "->" and self.chance(0.9):
            type = type.args[1]
        return type

    # Declarations

    def datatype(self, scope: Scope) -> tuple[str, Scope]:
        type = Type(self.fresh("tree"), (PARAM,) * self.between(0, 1))
        inner = Scope(type_variables=type.args)
        constructors = [Constructor(self.fresh("Leaf"), self.type(inner, 1) if self.chance(0.4) else None)]
        for _ in range(self.between(0, 3)):
            kinds = [type, type, Type("list", (type,)), self.type(inner, 1), self.type(inner, 0)]
            fields = self.random.choices(kinds, k=self.between(1, 3))
            constructors.append(Constructor(self.fresh("Node"), product(*fields) if fields[1:] else fields[0]))
        scope = replace(scope, datatypes={**scope.datatypes, type.name: (type, constructors)})
        cases = " | ".join(f"{c.name} of {c.arg}" if c.arg else c.name for c in constructors)
        shown = " | ".join(
            f'{c.name} x => "{c.name} " ^ {self.show(scope, c.arg, "(d - 1)")} x' if c.arg else f'{c.name} => "{c.name}"'
            for c in constructors)
        head = f"fun show_{type.name} d {'item ' * len(type.args)}(t : {type})"
        return f'datatype {type} = {cases}\n{head} = if d = 0 then "_" else case t of {shown}', scope

    def exception(self, scope: Scope) -> tuple[str, Scope]:
        new = Constructor(self.fresh("Stop"), self.type(scope, 1) if self.chance(0.7) else None)
        text = f"exception {new.name}" + (f" of {new.arg}" if new.arg else "")
        return text, replace(scope, exceptions=scope.exceptions + (new,) * 4)

    def constant(self, scope: Scope) -> tuple[str, Scope]:
        """It has no effects, since a top-level value is lazy here and not in Standard ML."""
        type, name = self.type(scope), self.fresh("global")
        return f"val {name} : {type} = {self.build(scope, type, 0)}", scope.bind(Variable(name, type))

    def value(self, scope: Scope, depth: int) -> tuple[str, Scope]:
        type = self.useful_type(scope)
        pattern, bound = self.patterns(scope, [type], refutable=False)
        return f"val {pattern[0]} : {type} = {self.term(scope, type, depth)}", scope.bind(*bound)

    def function(self, scope: Scope, depth: int) -> tuple[str, Scope]:
        generics = (Type(self.fresh("'v")),) if self.chance(0.3) else ()
        # There is no literal of a type variable, so the function takes one and never hides it.
        witnesses = [Variable(self.fresh("any"), generic) for generic in generics]
        inner = replace(scope, type_variables=scope.type_variables + generics).bind(*witnesses)
        make = self.random.choice([self.clauses, self.countdown, self.traversal, self.traversal])
        text, declared = make(inner, "".join(f" ({w.name} : {w.type})" for w in witnesses), depth)
        return text, scope.bind(*(Variable(v.name, arrow(*generics, v.type), generics) for v in declared))

    def clauses(self, scope: Scope, first: str, depth: int) -> tuple[str, list[Variable]]:
        name, result = self.fresh("f"), self.useful_type(scope)
        params = [self.useful_type(scope) for _ in range(self.between(1, 3))]
        clauses = []
        for refutable in [True] * self.between(0, 3) + [False]:
            patterns, bound = self.patterns(scope, params, refutable)
            written = " ".join(f"({pattern} : {param})" for pattern, param in zip(patterns, params))
            clauses.append(f"{name}{first} {written} : {result} = {self.term(scope.bind(*bound), result, depth)}")
        return "fun " + "\n  | ".join(clauses), [Variable(name, arrow(*params, result))]

    def countdown(self, scope: Scope, first: str, depth: int) -> tuple[str, list[Variable]]:
        """Functions that call one another, in tail position or not, until a counter runs out."""
        result, counter = self.useful_type(scope), self.fresh("n")
        states = [product(self.useful_type(scope), self.useful_type(scope)) for _ in range(self.between(1, 3))]
        members = [(self.fresh("go"), state) for state in states]
        again = [Variable(name, arrow(state, result), text=f"{name}{first} ({counter} - 1)") for name, state in members]
        bodies = []
        for name, state in members:
            pattern, bound = self.patterns(scope, [state], refutable=False)
            inner = scope.bind(*bound)

            def jump(scope: Scope, _: Type, depth: int) -> str:
                target = self.random.choice(again)
                return f"({target.text} {self.term(scope, target.type.args[0], depth)})"

            step = self.case(inner, result, depth, jump) if self.chance(0.7) else self.term(inner.bind(*again), result, depth)
            bodies.append(f"{name}{first} {counter} ({pattern[0]} : {state}) : {result} =\n"
                          f"  if {counter} <= 0 orelse {counter} > 3 then {self.term(inner, result, 1)} else {step}")
        return "fun " + "\nand ".join(bodies), [Variable(name, arrow(INT, state, result)) for name, state in members]

    def traversal(self, scope: Scope, first: str, depth: int) -> tuple[str, list[Variable]]:
        """Structural recursion, mostly to the same type, which is where cells are reused."""
        item, name = self.type(scope, 1), self.fresh("walk")
        type = self.random.choice([Type("list", (item,)), *(t.substitute({PARAM: item}) for t, _ in scope.datatypes.values())])
        result, extra = type if self.chance(0.7) else self.useful_type(scope), self.useful_type(scope)
        clauses = []
        for constructor in scope.constructors(type):
            fields = constructor.arg.args if constructor.arg and constructor.arg.name == "*" else (constructor.arg,)
            parts = [Variable(self.fresh("part"), field) for field in fields if field]
            whole, other = Variable(self.fresh("whole"), type), Variable(self.fresh("other"), extra)
            smaller = [Variable(self.fresh("call"), arrow(extra, result), text=f"{name}{first} {part.name}")
                       for part in parts if part.type == type]
            pattern = constructor.name + (f" ({', '.join(part.name for part in parts)})" if parts else "")
            inner = scope.bind(other, *[whole] * self.between(0, 1), *parts, *smaller)
            body = self.build(inner, result, depth) if self.chance(0.5) else self.term(inner, result, depth)
            clauses.append(f"{name}{first} (({whole.name} as {pattern}) : {type}) ({other.name} : {extra}) : {result} = {body}")
        return "fun " + "\n  | ".join(clauses), [Variable(name, arrow(type, extra, result))]

    # Patterns

    def patterns(self, scope: Scope, types: list[Type], refutable: bool) -> tuple[list[str], list[Variable]]:
        names, bound = self.random.sample(NAMES, len(NAMES)), []

        def variable(type: Type) -> str:
            bound.append(Variable(names.pop() if names else self.fresh("v"), type))
            return bound[-1].name

        def pattern(type: Type, depth: int) -> str:
            constructors = scope.constructors(type)
            if depth == 0 or self.chance(0.2):
                return variable(type) if self.chance(0.8) else "_"
            if self.chance(0.15):
                return f"({variable(type)} as {pattern(type, depth - 1)})"
            if type.name == "*":
                return "(" + ", ".join(pattern(part, depth - 1) for part in type.args) + ")"
            if type.name == "{}":
                fields = [f"{label} = {pattern(part, depth - 1)}" for label, part in zip(type.labels, type.args)]
                return "{" + ", ".join(self.random.sample(fields, len(fields))) + "}"
            if type.name == "ref":
                return f"(ref {pattern(type.args[0], depth - 1)})"
            if constructors and (refutable or len(constructors) == 1):
                chosen = self.random.choice(constructors + constructors[1:])
                return f"({chosen.name} {pattern(chosen.arg, depth)})" if chosen.arg else chosen.name
            return self.literal(type) if refutable and type in (INT, BOOL, STRING, CHAR) else variable(type)

        return [pattern(type, 3) for type in types], bound

    # Terms

    def term(self, scope: Scope, type: Type, depth: int) -> str:
        """Always in a form that can stand as an argument."""
        if depth <= 0:
            return self.variable(scope, type) or self.build(scope, type, 0)
        forms: list[tuple[float, Callable[[Scope, Type, int], str | None]]] = [
            (4, lambda scope, type, _: self.variable(scope, type)), (4, self.build), (6, self.call), (3, self.case),
            (2, self.conditional), (3, self.let), (4, self.operation), (2, self.extraction), (1.5, self.sequence),
            (0.4 * self.raising * self.handling, self.raise_), (1.2 * self.handling, self.handle)]
        while True:
            form = self.random.choices([form for _, form in forms], [weight for weight, _ in forms])[0]
            if text := form(scope, type, depth - 1):
                return text

    def terms(self, scope: Scope, depth: int, template: str, *types: Type) -> str:
        return "(" + template.format(*(self.term(scope, type, depth) for type in types)) + ")"

    def variable(self, scope: Scope, type: Type) -> str | None:
        found = [v for v in scope.variables if v.type == type and not v.generics]
        chosen = self.random.choice(found + found[-2:] * 2) if found else None
        return chosen and (f"({chosen.text})" if chosen.text else chosen.name)

    def literal(self, type: Type) -> str:
        return self.random.choice({
            INT: ["0", "1", "1", "2", "2", "3", "7", "~1", "~5", "100"], BOOL: ["true", "false"], UNIT: ["()"],
            STRING: ['""', '"a"', '"ab"', '"{x}\\t\\200"'], CHAR: ['#"a"', '#"\'"', '#"\\255"'], REAL: ["0.5", "~2.0", "1e3"],
        }[type])

    def build(self, scope: Scope, type: Type, depth: int) -> str:
        """An introduction form. At depth 0 it has no effect."""
        def part(type: Type) -> str:
            return self.term(scope, type, depth)

        constructors = scope.constructors(type)
        if type.name.startswith("'"):
            return self.variable(scope, type) or ""
        if type.name == "list" and (depth == 0 or self.chance(0.3)):
            return "([" + ", ".join(part(type.args[0]) for _ in range(self.between(0, 3))) + f"] : {type})" \
                if depth > 0 or type.args[0].name not in scope.datatypes or self.chance(0.3) else f"([] : {type})"
        if constructors:
            chosen = self.random.choice(constructors + constructors[1:] * 2) if depth > 0 or self.chance(0.3) else constructors[0]
            return f"({chosen.name} {self.build(scope, chosen.arg, depth) if chosen.arg else ''} : {type})"
        if type.name == "*":
            return "(" + ", ".join(map(part, type.args)) + ")"
        if type.name == "{}":
            fields = [f"{label} = {part(arg)}" for label, arg in zip(type.labels, type.args)]
            return "{" + ", ".join(self.random.sample(fields, len(fields))) + "}"
        if type.name == "->":
            pattern, bound = self.patterns(scope, [type.args[0]], refutable=False)
            return f"(fn ({pattern[0]} : {type.args[0]}) => {self.term(scope.bind(*bound), type.args[1], depth)})"
        if type.name == "ref":
            return f"(ref {part(type.args[0])})"
        if type.name in ("array", "vector"):
            return f"({type.name.title()}.fromList [{part(type.args[0])}, {part(type.args[0])}])"
        return self.literal(type)

    def call(self, scope: Scope, type: Type, depth: int) -> str | None:
        """Applies something in scope to as many arguments as give the type."""
        found = []
        for variable in scope.variables:
            params, result = [], variable.type
            while result.name == "->":
                params, result = [*params, result.args[0]], result.args[1]
                instance: dict[Type, Type] = {}
                if result.match(type, variable.generics, instance):
                    found.append((variable, params, instance))
        if not found:
            return None
        variable, params, instance = self.random.choice(found + found[-1:])
        instance = {generic: self.type(scope, 1) for generic in variable.generics} | instance
        args = " ".join(self.term(scope, param.substitute(instance), depth) for param in params)
        return f"({variable.text or variable.name} {args})"

    def case(self, scope: Scope, type: Type, depth: int, body: Callable[[Scope, Type, int], str] | None = None) -> str:
        subject = self.useful_type(scope)
        subject = product(subject, self.useful_type(scope)) if self.chance(0.3) else subject
        arms = []
        for refutable in [True] * self.between(0, 3) + [False]:
            pattern, bound = self.patterns(scope, [subject], refutable)
            arms.append(f"{pattern[0]} => {(body or self.term)(scope.bind(*bound), type, depth - self.between(0, 1))}")
        return f"(case {self.term(scope, subject, self.between(0, 1) * depth)} of " + "\n    | ".join(arms) + ")"

    def conditional(self, scope: Scope, type: Type, depth: int) -> str:
        return self.terms(scope, depth, "if {} then {} else {}", BOOL, type, type)

    def let(self, scope: Scope, type: Type, depth: int) -> str:
        declarations = []
        for _ in range(self.between(1, 3)):
            if self.chance(0.15 * self.handling):
                text, scope = self.exception(scope)
            else:
                text, scope = (self.function if self.chance(0.25) else self.value)(scope, depth)
            declarations.append(text)
        return "let " + "\n    ".join(declarations) + f"\n in {self.term(scope, type, depth)} end"

    def sequence(self, scope: Scope, type: Type, depth: int) -> str:
        if self.chance(0.5):
            return self.terms(scope, depth, f'say "{self.fresh(" s")}" {{}}', type)
        return self.terms(scope, depth, *self.random.choice([("{}; {}", UNIT, type), ("{} before {}", type, UNIT)]))

    def raise_(self, scope: Scope, type: Type, depth: int) -> str:
        chosen = self.random.choice(scope.exceptions)
        return f"((raise {chosen.name} {self.term(scope, chosen.arg, depth) if chosen.arg else ''}) : {type})"

    def handle(self, scope: Scope, type: Type, depth: int) -> str:
        arms = []
        for chosen in self.random.choices(scope.exceptions, k=self.between(1, 3)):
            pattern, bound = self.patterns(scope, [chosen.arg] if chosen.arg else [], self.chance(0.3))
            arms.append(f"{chosen.name} {''.join(pattern)} => {self.term(scope.bind(*bound), type, depth - 1)}")
        arms += self.random.choice([[], [f"_ => {self.term(scope, type, depth)}"], ['e => (print "!"; raise e)']])
        return f"({self.term(scope, type, depth + 1)} handle {' | '.join(arms)})"

    def extraction(self, scope: Scope, type: Type, depth: int) -> str:
        """Takes a value of any type out of something."""
        other = self.useful_type(scope)
        items, array = Type("list", (other,)), Type("array", (type,))
        forms: list[tuple] = [
            ("! {}", Type("ref", (type,))), ("#2 {}", product(other, type)), ("{} {}", arrow(other, type), other),
            ("foldl {} {} {}", arrow(product(other, type), type), type, items),
            ("foldr {} {} {}", arrow(product(other, type), type), type, items),
            ("({} o {}) {}", arrow(other, type), arrow(INT, other), INT), ("Array.sub ({}, 1)", array),
            ("Array.sub (Array.sub ({}, 0), 1)", Type("array", (array,))), ("Vector.sub ({}, 0)", Type("vector", (type,)))]
        records = [v.type for v in scope.variables if v.type.name == "{}" and type in v.type.args]
        forms += [(f"#{record.labels[record.args.index(type)]} {{}}", record) for record in records] * 3
        if self.handling:
            forms += [("hd {}", Type("list", (type,))), ("valOf {}", Type("option", (type,))), ("Array.sub ({}, {})", array, INT)]
        return self.terms(scope, depth, *self.random.choice(forms))

    def operation(self, scope: Scope, type: Type, depth: int) -> str | None:
        other, counter = self.useful_type(scope), self.fresh("i")
        same, items = other if scope.has_equality(other) else STRING, Type("list", (other,))
        item = type.args[0] if type.args else UNIT
        forms: dict[str, list[tuple]] = {
            "int": [("({} + {}) mod 1009", INT, INT), ("Int.rem ({} - {}, 512)", INT, INT), ("{} * {} mod 64", INT, INT),
                    ("{} div 4", INT), ("{} div 3", INT), ("{} mod ~3", INT), ("~ {}", INT), ("size {}", STRING),
                    ("length {}", items), ("ord {}", CHAR), ("Int.max ({}, {})", INT, INT), ("floor {}", REAL)],
            "bool": [("{} = {}", same, same), ("{} <> {}", same, same), ("{} < {}", INT, INT), ("{} <= {}", STRING, STRING),
                     ("{} andalso {}", BOOL, BOOL), ("{} orelse {}", BOOL, BOOL), ("not {}", BOOL), ("null {}", items),
                     ("List.exists {} {}", arrow(other, BOOL), items)],
            "string": [("clip ({} ^ {})", STRING, STRING), ("clip ({} ^ {} ^ {})", STRING, STRING, STRING),
                       ("Int.toString {}", INT), ("implode (rev (explode {}))", STRING), ("str {}", CHAR)],
            "real": [("real {} / 4.0", INT), ("~ {}", REAL), ("Math.sin {} * 0.0 + {}", REAL, REAL)],
            "unit": [("print {}", STRING), ("ignore {}", other), ("app {} {}", arrow(other, UNIT), items),
                     (f"let val {counter} = ref 0 in while !{counter} < 2 do ({{}}; {counter} := !{counter} + 1) end", UNIT)],
            "list": [("take (6, {} @ {})", type, type), ("rev {}", type), ("map {} {}", arrow(other, item), items),
                     ("List.filter {} {}", arrow(item, BOOL), type), ("List.tabulate (3, {})", arrow(INT, item))],
            "array": [("Array.array (2, {})", item), ("Array.tabulate (3, {})", arrow(INT, item))],
            "vector": [("Vector.tabulate (2, {})", arrow(INT, item))],
        }
        # A function that could be stored could come to call itself.
        for cell in (v.type for v in scope.variables if v.type.name in ("ref", "array") and not v.type.mentions("->", "tree", "'")):
            forms["unit"] += [("{} := {}" if cell.name == "ref" else "Array.update ({}, 1, {})", cell, cell.args[0])] * 2
        if self.handling:
            forms["int"] += [("{} div {}", INT, INT), ("Int.quot ({}, {})", INT, INT), ("if {} = 7 then overflow (ref 2) else 1", INT)]
            forms["char"] = [("chr {}", INT), ("String.sub ({}, {})", STRING, INT)]
        return self.terms(scope, depth, *self.random.choice(forms[type.name])) if type.name in forms else None

    def show(self, scope: Scope, type: Type, depth: str = "4") -> str:
        """A function from the type to `string`."""
        inner = [self.show(scope, arg, depth) for arg in type.args]
        if type.name in ("*", "{}"):
            labels = type.labels or range(1, len(inner) + 1)
            return f"(fn (r : {type}) => " + ' ^ " " ^ '.join(f"{show} (#{label} r)" for show, label in zip(inner, labels)) + ")"
        if type.name in ("array", "vector"):
            return f"(fn a => {inner[0]} ({type.name.title()}.sub (a, 1)))"
        if type.name == "->":
            sample = None if type.args[0].mentions("'", "tree") else self.build(Scope(), type.args[0], 0)
            return f"(fn f => {inner[1]} (f {sample}))" if sample else '(fn _ => "fn")'
        if type.name in scope.datatypes:
            return f"(show_{type.name} {depth} {''.join(inner)})"
        return {"int": "Int.toString", "bool": "Bool.toString", "string": "(fn s => s)", "char": "str", "'p": "item",
                "real": "Real.toString", "unit": '(fn () => "()")', "list": "(showAll {})", "ref": "({} o !)",
                "option": '(fn NONE => "-" | SOME x => {} x)'}[type.name].format(*inner)

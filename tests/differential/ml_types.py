"""The types of generated programs, and what is in scope."""
from __future__ import annotations

from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Type:
    """`name` is a type constructor, a type variable, `*`, `->`, or `{}` with `labels`."""

    name: str
    args: tuple[Type, ...] = ()
    labels: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.name == "{}":
            return "{" + ", ".join(f"{label} : {arg}" for label, arg in zip(self.labels, self.args)) + "}"
        if self.name in ("*", "->"):
            return "(" + f" {self.name} ".join(map(str, self.args)) + ")"
        return " ".join([*map(str, self.args), self.name])

    def substitute(self, instance: dict[Type, Type]) -> Type:
        return instance.get(self) or replace(self, args=tuple(arg.substitute(instance) for arg in self.args))

    def match(self, wanted: Type, generics: tuple[Type, ...], instance: dict[Type, Type]) -> bool:
        """Extends `instance` so that this type becomes `wanted`, if it can."""
        if self in generics:
            return instance.setdefault(self, wanted) == wanted
        same_head = (self.name, self.labels, len(self.args)) == (wanted.name, wanted.labels, len(wanted.args))
        return same_head and all(a.match(b, generics, instance) for a, b in zip(self.args, wanted.args))

    def mentions(self, *names: str) -> bool:
        return self.name.startswith(names) or any(arg.mentions(*names) for arg in self.args)


INT, BOOL, STRING, CHAR, UNIT, REAL = map(Type, ["int", "bool", "string", "char", "unit", "real"])
PARAM = Type("'p")


def arrow(*types: Type) -> Type:
    return types[0] if len(types) == 1 else Type("->", (types[0], arrow(*types[1:])))


def product(*types: Type) -> Type:
    return Type("*", types)


@dataclass(frozen=True)
class Variable:
    """`text` is how to write it: a name, or a recursive function already applied to something smaller."""

    name: str
    type: Type
    generics: tuple[Type, ...] = ()
    text: str = ""


@dataclass(frozen=True)
class Constructor:
    name: str
    arg: Type | None


@dataclass(frozen=True)
class Scope:
    variables: tuple[Variable, ...] = ()
    exceptions: tuple[Constructor, ...] = ()
    type_variables: tuple[Type, ...] = ()
    datatypes: dict[str, tuple[Type, list[Constructor]]] = field(default_factory=dict)

    def bind(self, *new: Variable) -> Scope:
        hidden = {variable.name for variable in new}
        return replace(self, variables=tuple(v for v in self.variables if v.name not in hidden) + new)

    def constructors(self, type: Type) -> list[Constructor]:
        """Empty unless it is a datatype. The first never mentions the datatype itself."""
        if type.name == "list":
            return [Constructor("nil", None), Constructor("op ::", product(type.args[0], type))]
        if type.name == "option":
            return [Constructor("NONE", None), Constructor("SOME", type.args[0])]
        _, declared = self.datatypes.get(type.name, (type, []))
        instance = dict(zip([PARAM], type.args))
        return [Constructor(c.name, c.arg and c.arg.substitute(instance)) for c in declared]

    def has_equality(self, type: Type) -> bool:
        if type.name in ("ref", "array"):
            return True
        _, declared = self.datatypes.get(type.name, (type, []))
        if any(c.arg and c.arg.mentions("->", "real") for c in declared):
            return False
        return not type.name.startswith(("'", "->", "real")) and all(map(self.has_equality, type.args))

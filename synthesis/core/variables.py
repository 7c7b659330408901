"""The single numbers of a design that a sweep can vary."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

from geometry.base.errors import InputError
from geometry.base.fields import Number, Numbers, Whole
from geometry.base.text import suggestion
from geometry.base.units import NUMBER, Quantity, UnitSystem
from geometry.mechanism.attributes import Pair
from geometry.mechanism.linkage import Linkage
from geometry.solver.reassembly import with_length
from synthesis.core.inputs import Inputs, length
from synthesis.core.linkage_field import Drawing
from synthesis.core.search_fields import Place


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    """Such as `stroke`, `angles.2` or `A-B`."""
    input: str
    """The input that holds it."""
    field: Number | Whole
    present: float | None
    """In SI, or None on auto."""
    given: Callable[[float], object]
    """From an SI value, what to give the input."""

    @property
    def quantity(self) -> Quantity:
        return self.field.quantity if isinstance(self.field, Number) else NUMBER

    @property
    def is_whole(self) -> bool:
        return isinstance(self.field, Whole)

    def show(self, value: float, system: UnitSystem) -> str:
        return str(round(value)) if self.is_whole else self.quantity.show(value, system)


def variables(inputs: Inputs) -> list[Variable]:
    """Those that count under the options now chosen, in the order of the form."""
    found: list[Variable] = []
    for name, field in inputs.typed_fields().items():
        value = getattr(inputs, name)
        if not inputs.uses(name):
            continue
        if isinstance(field, Number | Whole):
            found.append(_scalar(name, field, value))
        elif isinstance(field, Numbers):
            found += (_element(name, field, value, index) for index in range(len(value or ())))
        elif isinstance(field, Drawing):
            found += lengths(name, value)
    return found


def lengths(name: str, linkage: Linkage) -> Iterator[Variable]:
    """Between each two joints of a link, and then of the ground."""
    seen = set()
    for body, joints in (*linkage.links.items(), ("ground", linkage.ground)):
        for pair in combinations(joints, 2):
            if linkage.apart(*pair) and frozenset(pair) not in seen:
                seen.add(frozenset(pair))
                yield _span(name, linkage, body, pair)


def input_name(written: str) -> str:
    return written.strip().lower().replace("-", "_")


def find_variable(inputs: Inputs, written: str) -> Variable:
    known = {variable.name: variable for variable in variables(inputs)}
    backwards = "-".join(reversed(written.split("-")))
    for spelling in (written, backwards, input_name(written)):
        if spelling in known:
            return known[spelling]
    name = input_name(written).partition(".")[0]
    field = inputs.typed_fields().get(name)
    if field is None:
        raise InputError(f"There is no input '{written}' to vary." + suggestion(written, known))
    if not inputs.uses(name):
        reason = f"it applies to {' or '.join(field.options_needed)} only"
    elif parts := [key for key, variable in known.items() if variable.input == name]:
        reason = f"vary {' or '.join(parts)}"
    elif isinstance(field, Numbers):
        reason = f"it is on auto. Give it values, and vary one of them, such as {name}.1"
    else:
        reason = f"it is not a number. Vary one of: {', '.join(known)}"
    raise InputError(f"Cannot vary '{written}': {reason}.", name)


def _scalar(name: str, field: Number | Whole, present: float | None) -> Variable:
    def given(value: float) -> object:
        return round(value) if isinstance(field, Whole) else field.dump(value, exact=True)

    return Variable(name, name, field, present, given)


def _element(name: str, field: Numbers, values: tuple[float, ...], index: int) -> Variable:
    def given(value: float) -> object:
        return field.dump((*values[:index], value, *values[index + 1 :]), exact=True)

    label = f"{field.label}, {'xy'[index] if isinstance(field, Place) else f'value {index + 1}'}"
    one = Number(label, field.help, field.quantity, field.low, field.high)
    return Variable(f"{name}.{index + 1}", name, one, values[index], given)


def _span(name: str, linkage: Linkage, body: str, pair: Pair) -> Variable:
    joints = "-".join(pair)
    field = length(
        f"Length {joints} of {body}", "Every other length stays, and so does the branch."
    )

    def given(value: float) -> object:
        field.check(value)
        return with_length(linkage, pair, value)

    return Variable(joints, name, field, linkage.distance(*pair), given)

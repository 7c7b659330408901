"""Messages keep their pieces, and the source holds no message that has lost them."""

import ast
import copy
import json
import pickle
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from string import Formatter

import pytest

from app.export.settings import Settings
from geometry.base import units
from geometry.base.errors import InputError
from geometry.base.messages import Advice, Message, named
from geometry.base.text import listed
from geometry.base.units import FINE_LENGTH, FORCE, LENGTH, UnitSystem
from geometry.base.wording import GIVEN_IN_INCHES, worded
from synthesis.core.registry import TOOLS

INCH = UnitSystem.INCH
ROOT = Path(__file__).parents[3]
DECLARATIONS = "Number", "Numbers", "Choice", "Table", "length", "Content", "setPlaceholderText"
LABELS = {"max_radius": "Full radius", "mass": "Load"}


def test_a_message_is_a_string_in_metric_units():
    message = Message("Use {}.", LENGTH.amount(0.0508))
    assert message == worded(message) == json.loads(json.dumps(message)) == "Use 50.8 mm."


def test_messages_gain_inches_for_lengths_and_not_areas():
    message = Message("Use {}, not {}.", LENGTH.amount(0.0508), units.AREA.amount(3e-6))
    assert worded(message, INCH) == "Use 50.8 mm (2 in), not 3 mm²."


def test_messages_gain_inch_units_for_films_and_forces_too():
    message = Message("Use {} at {}.", FINE_LENGTH.amount(50.8e-6), FORCE.amount(444.822))
    assert worded(message, INCH) == "Use 50.8 µm (2 thou) at 444.822 N (100 lbf)."


def test_a_limit_in_inches_is_rounded_to_its_safe_side():
    message = Message("At most {}, or {} or more.", LENGTH.at_most(0.0875), LENGTH.at_least(0.0873))
    assert worded(message, INCH) == "At most 87.5 mm (3.444 in), or 87.3 mm (3.438 in) or more."


def test_a_users_own_words_are_never_taken_for_a_quantity_a_name_or_a_template():
    link = "{max_radius} {} 5 mm"
    for message in (Message("'{}' is ", link), f"'{link}' is "):
        words = worded(message + LENGTH.amount(0.0254), INCH, LABELS)
        assert words == "'{max_radius} {} 5 mm' is 25.4 mm (1 in)"


def test_an_error_names_its_inputs_by_label_in_the_window():
    error = InputError.of(("mass", "max_radius"), Message("lower {mass} or raise {max_radius}."))
    assert str(error) == "mass: lower mass or raise max_radius."
    assert error.inputs == ("mass", "max_radius")
    assert worded(error, labels=LABELS) == "Load: lower mass or raise full radius."
    assert error.beside("mass") == "lower mass or raise max_radius."
    assert error.beside("max_radius") == str(error)


def test_advice_is_left_out_on_request():
    message = Message("It is full.{}", Advice(" Choose another."))
    assert (worded(message), worded(message, advice=False)) == (message, "It is full.")


@pytest.mark.parametrize(
    "passed_on",
    [
        copy.copy,
        copy.deepcopy,
        lambda message: pickle.loads(pickle.dumps(message)),  # noqa: S301
        lambda message: str(copy.deepcopy(InputError(message))),
        lambda message: Message("{}", InputError(message)),
        lambda message: "" + message + "",
        lambda message: listed([message]),
        lambda message: Message(", ").join([message]),
    ],
)
def test_the_pieces_survive_being_passed_on(passed_on):
    message = "{} " + named("max_radius") + " " + LENGTH.amount(0.0508)
    assert worded(passed_on(message), INCH, LABELS) == "{} full radius 50.8 mm (2 in)"


@cache
def input_names() -> set[str]:
    models = [Settings, *(tool.inputs for tool in TOOLS.values())]
    return {name for model in models for name in model.fields()}


def is_call(node: ast.AST, *names: str) -> bool:
    match node:
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)):
            return name in names
    return False


def may_be_given_in_inches(call: ast.Call) -> bool:
    """A constant is looked up, and any other quantity may be a length."""
    owner = ast.unparse(call.func).rpartition(".")[0]
    return not owner.isupper() or getattr(units, owner, None) in GIVEN_IN_INCHES


def carries(node: ast.AST, functions: set[str], variables: set[str]) -> bool:
    """Whether an expression may be, or may hold, a message with pieces that matter."""
    if is_call(node, "worded"):
        return False
    return (
        is_call(node, "Message", "named", *functions)
        or (is_call(node, "amount", "at_least", "at_most") and may_be_given_in_inches(node))
        or (isinstance(node, ast.Name) and node.id in variables)
        or any(carries(child, functions, variables) for child in ast.iter_child_nodes(node))
    )


def carrying_variables(function: ast.FunctionDef, functions: set[str]) -> set[str]:
    found = set()
    for node in [*ast.walk(function)] * 2:
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                pairs = zip(targets, values, strict=False)
                found |= {
                    ast.unparse(to) for to, value in pairs if carries(value, functions, found)
                }
            case (
                ast.Assign([target], value)
                | ast.AugAssign(target, _, value)
                | ast.NamedExpr(target, value)
                | ast.For(target, value)
                | ast.comprehension(target, value)
                | ast.Call(ast.Attribute(target, "append"), [value])
            ) if carries(value, functions, found):
                found |= {each.id for each in ast.walk(target) if isinstance(each, ast.Name)}
            case ast.ExceptHandler(ast.Name("InputError" | "NoSolutionError" | "Fault"), str(name)):
                found.add(name)
    return found


def functions_of(tree: ast.AST) -> list[ast.FunctionDef]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]


def carrying_functions(tree: ast.Module, imported: frozenset[str] = frozenset()) -> set[str]:
    """Those that return a message, directly or by way of another."""
    carriers = set(imported)
    for function in functions_of(tree) * 2:
        if function.returns and re.search(r"\b(str|Message)\b", ast.unparse(function.returns)):
            known = carrying_variables(function, carriers)
            results = (n for n in ast.walk(function) if isinstance(n, ast.Return | ast.Yield))
            if any(carries(result, carriers, known) for result in results):
                carriers.add(function.name)
    return carriers


def flattened(tree: ast.Module, elsewhere: set[str]) -> Iterator[tuple[ast.AST, str]]:
    """Each f-string or `str.join` that would make plain text of a message."""
    imported = frozenset(node.name for node in ast.walk(tree) if isinstance(node, ast.alias))
    carriers = carrying_functions(tree, imported & elsewhere)
    for function in functions_of(tree):
        known = carrying_variables(function, carriers)
        for node in ast.walk(function):
            match node:
                case ast.FormattedValue(value) | ast.Call(
                    ast.Attribute(ast.Constant(), "join"), [value]
                ) if carries(value, carriers, known):
                    yield node, "this flattens a message"


def prose(node: ast.AST) -> Iterator[ast.AST]:
    """All that may make a message: not docstrings, nor help and declarations."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_repr = isinstance(node, ast.FunctionDef) and node.name == "__repr__"
    if not (is_docstring or is_repr or is_call(node, *DECLARATIONS)):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from prose(child)


def slips(tree: ast.Module, elsewhere: set[str]) -> list[tuple[int, str]]:
    names = input_names()
    symbols = "|".join(quantity.metric.symbol for quantity in GIVEN_IN_INCHES)
    found = list(flattened(tree, elsewhere))
    for node in prose(tree):
        match node:
            case ast.Call(ast.Name("Message"), [ast.Constant(template), *values]):
                holes = [name for _, name, _, _ in Formatter().parse(template) if name is not None]
                is_counted = not any(isinstance(value, ast.Starred) for value in values)
                if (is_counted and holes.count("") != len(values)) or not {*holes} <= {"", *names}:
                    found.append((node, "the template does not match its values or the inputs"))
            case ast.Call(ast.Name("Message")):
                found.append((node, "a template must be literal"))
            case ast.Call(ast.Attribute(owner, "show"), [_], keywords) if (
                may_be_given_in_inches(node)
                and not ast.unparse(owner).startswith("self._")  # a widget
                and all(keyword.arg != "system" for keyword in keywords)
            ):
                found.append((node, "use amount, or say in which units to show it"))
            case ast.Constant(str(text)) if " " in text:
                words = set(re.findall(r"(?<![\w{])\w+_\w+", text))
                if words & names or (": " in text and text.partition(": ")[0] in names):
                    found.append((node, "an input's name is plain text"))
                if re.search(rf"\d ({symbols})(?![\w²³/^*·])", text):
                    found.append((node, "a quantity is plain text"))
    return sorted({(node.lineno, slip) for node, slip in found})


@pytest.mark.slow
@pytest.mark.parametrize(
    "slip",
    [
        'f"Use {LENGTH.at_least(x)}."',
        'f"It is {LENGTH.show(x, digits=3)}."',
        '"Use 5 mm."',
        '"Raise max_radius."',
        'InputError("stroke: it is too long.", "stroke")',
        'FORCE.amount(x); f"Use {said}."',
        '", ".join(LENGTH.amount(x) for x in sizes)',
        'Message(f"{link} is {{}}", x)',
        'Message("Make {max_radios} {}.", x)',
        'Message("From {} to {}.", x)',
    ],
)
def test_each_way_of_losing_a_piece_is_found(slip):
    assert len(slips(ast.parse(f"def warning():\n    said = {slip}"), set())) == 1


@pytest.mark.slow
def test_no_message_in_the_source_loses_a_piece():
    folders = ("app", "geometry", "synthesis")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert len(paths) > 100
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in paths}
    del trees[ROOT / "geometry/base/unit_names.py"]  # which says how large a unit is
    carriers = {name for tree in trees.values() for name in carrying_functions(tree)}
    carriers -= {"listed"}  # which only passes on what it is given
    found = [
        f"{path.relative_to(ROOT)}:{line}: {slip}"
        for path, tree in trees.items()
        for line, slip in slips(tree, carriers)
    ]
    assert not found, "\n".join(found)

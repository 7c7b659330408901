"""Designs and tools as JSON objects and as plain text."""

import json
import textwrap

from geometry.base.fields import Choice, Measured
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from geometry.formats.linkage_json import dump_linkage
from geometry.formats.read.source import Source
from geometry.formats.read.text import parse_json
from synthesis.core.design import Candidate, Design, Figure
from synthesis.core.inputs import Inputs
from synthesis.core.tool import Tool


def to_json(content: object) -> str:
    return json.dumps(content, indent=2, allow_nan=False)


def inputs_object(inputs: Inputs) -> dict[str, object]:
    dumped = inputs.dump(exact=False)
    return {name: dumped[name] for name in inputs.typed_fields() if inputs.uses(name)}


def design_object(design: Design) -> dict[str, object]:
    return {
        "tool": design.tool,
        "inputs": inputs_object(design.inputs),
        "warnings": list(design.warnings),
        **_result(design),
        **({"candidates": list(map(_result, design.candidates))} if design.candidates else {}),
    }


def is_linkage_result(source: Source) -> bool:
    """Another tool's result is read for its linkage alone, so what is written is less than it.

    Raises an InputError if it is not even JSON.
    """
    content = parse_json(source.raw, source.name)
    return isinstance(content, dict) and content.get("tool") == "linkage" and "figures" in content


def _result(result: Design | Candidate) -> dict[str, object]:
    return {
        "figures": {name: figure_object(figure) for name, figure in result.figures.items()},
        **({"linkage": dump_linkage(result.linkage)} if result.linkage else {}),
        **result.details,
    }


def figure_object(figure: Figure) -> dict[str, object]:
    found = {"value": figure.quantity.number(figure.value), "unit": figure.quantity.metric.name}
    return {**found, "of": figure.of} if figure.of else found


def design_text(design: Design, system: UnitSystem) -> str:
    width = max(map(len, design.figures))
    rows = [
        f"  {name:<{width}}  {figure.quantity.show(figure.value, system)}"
        + (f"  ({figure.of})" if figure.of else "")
        for name, figure in design.figures.items()
    ]
    for rank, candidate in enumerate(design.candidates, 1):
        figures = (f"{k} {f.quantity.show(f.value, system)}" for k, f in candidate.figures.items())
        rows.append(f"candidate {rank}: {', '.join(figures)}")
    warnings = [f"warning: {worded(warning, system)}" for warning in design.warnings]
    return "\n".join([design.name, *rows, *warnings])


def tool_heading(tool: Tool) -> dict[str, object]:
    return {"name": tool.name, "title": tool.title, "summary": tool.summary}


def tool_object(tool: Tool) -> dict[str, object]:
    defaults = tool.inputs().dump(exact=False)
    inputs = {}
    for name, field in tool.inputs.typed_fields().items():
        entry = {"help": field.help, "default": defaults[name], "accepts": field.accepts()}
        if isinstance(field, Measured):
            entry["unit"] = field.quantity.metric.name
        if isinstance(field, Choice):
            entry["options"] = list(field.options)
        if field.options_needed:
            entry["when"] = list(field.options_needed)
        inputs[name] = entry
    return {**tool_heading(tool), "inputs": inputs}


def tool_text(tool: Tool) -> str:
    defaults = tool.inputs()
    lines = [f"{tool.name}: {tool.title}. {tool.summary}"]
    for name, field in tool.inputs.typed_fields().items():
        only = f"; {' or '.join(field.options_needed)} only" if field.options_needed else ""
        lines += [
            "",
            f"  {name} = {field.text(getattr(defaults, name))}  ({field.accepts()}{only})",
        ]
        lines += textwrap.wrap(field.help, 88, initial_indent=" " * 6, subsequent_indent=" " * 6)
    return "\n".join(lines)

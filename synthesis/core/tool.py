"""A tool: a set of inputs and a pure function from them to a Design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import get_type_hints

from geometry.base.errors import NoSolutionError
from synthesis.core.design import Design
from synthesis.core.inputs import Inputs
from synthesis.core.provenance import reading_inputs


@dataclass(frozen=True)
class Tool:
    """`module` holds `design(inputs) -> Design`, and is imported on first use."""

    name: str
    title: str
    summary: str
    group: str
    module: str
    opens_with: Mapping[str, object] = field(default_factory=dict, compare=False)
    """The inputs with which the start page opens it, where they are not the defaults."""
    kernels: str | None = None
    """A module that compiles code and caches it when run, which the window does in advance."""

    @cached_property
    def _design(self) -> Callable[[Inputs], Design]:
        function: Callable[[Inputs], Design] = import_module(self.module).design
        return function

    @cached_property
    def inputs(self) -> type[Inputs]:
        model: type[Inputs] = get_type_hints(self._design)["inputs"]
        return model

    def solve(self, inputs: Inputs, name: str = "") -> Design:
        design = self._design(inputs)
        if not design.is_finite:
            raise NoSolutionError(
                "These inputs lie too far apart in size for a finite result. "
                "Bring the most extreme one nearer to its default."
            )
        settled = inputs.replaced(design.settled) if design.settled else inputs
        return replace(design, tool=self.name, name=name or self.title, inputs=settled)

    def solve_given(self, given: Mapping[str, object]) -> Design:
        """Solve for values as a user gives them, and warn of any that had no effect."""
        with reading_inputs() as provenance:
            inputs = self.inputs.read(given)
        provenance.notes.extend(inputs.unknown_keys(given))
        with provenance.explaining():
            design = self.solve(inputs).working()
        design = replace(design, warnings=(*inputs.unused(given), *design.warnings))
        return provenance.recorded_in(design)

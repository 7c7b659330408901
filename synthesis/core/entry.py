"""A named set of a tool's inputs, which is all that is stored of a design."""

from dataclasses import dataclass
from typing import Self, TypeAlias

from synthesis.core.design import Design
from synthesis.core.inputs import Inputs
from synthesis.core.registry import find_tool
from synthesis.core.tool import Tool

Foreign: TypeAlias = tuple[tuple[str, str], ...]
"""Keys that this release does not know, each with its value as JSON, to be saved as they were."""


@dataclass(frozen=True)
class Entry:
    """One design of a project. Everything else about it is computed from these."""

    name: str
    tool: Tool
    inputs: Inputs
    foreign: Foreign = ()

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(design.name, find_tool(design.tool), design.inputs)

    def solve(self) -> Design:
        return self.tool.solve(self.inputs, self.name)

"""Projects and their designs, in a word."""

from app.project import open_project
from geometry.formats.read.source import Source
from synthesis.core.entry import Entry
from synthesis.core.registry import TOOLS


def entry(tool, **given):
    return Entry(tool, TOOLS[tool], TOOLS[tool].inputs.read(given))


def read_project(path):
    return open_project(Source.open(path))

"""A project: named sets of inputs, and the `.linkwright` file that holds them."""

from app.project.model import Project
from app.project.reader import is_project, open_project, parse_project, solve_saved
from app.project.versions import SUFFIX
from app.project.writer import write_project

__all__ = [
    "SUFFIX",
    "Project",
    "is_project",
    "open_project",
    "parse_project",
    "solve_saved",
    "write_project",
]

"""A project file. One that is there already keeps its other designs."""

from pathlib import Path

from app.export.job import Drafts, Job
from app.project import Project, parse_project, write_project
from app.project.merge import merged
from app.project.reader import has_project_mark
from app.reports.summary import design_text
from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.text import counted, listed
from geometry.formats.read.source import Source
from geometry.formats.write.outputs import same_file
from synthesis.core.entry import Entry


def write(job: Job, drafts: Drafts) -> None:
    draft, target = drafts.main, drafts.targets[0]
    project = job.project or Project((Entry.of(job.design),), system=job.system)
    if held := _held(target):
        project = _joined(job, held, project, target)
    write_project(project, draft)


def preview(job: Job, size: tuple[int, int]) -> str:
    return design_text(job.design, job.system)


def _held(path: Path) -> Project | None:
    """The project in a file that is about to be replaced, if it has one."""
    if not (path.exists() and has_project_mark(source := Source.open(path))):
        return None
    try:
        return parse_project(source)
    except InputError as error:
        raise InputError(
            Message(
                "Cannot write '{}' without losing its designs. {} Choose another name.", path, error
            )
        ) from None


def _joined(job: Job, held: Project, incoming: Project, path: Path) -> Project:
    is_own = any(same_file(path, source) for source in job.design.sources)
    new = {entry.name: entry for entry in incoming.entries}
    if not is_own and _is_one_export(held):
        if lost := [entry.name for entry in held.entries if entry.name not in new]:
            job.warn(f"'{path}' held the design '{lost[0]}', which was replaced.")
        return incoming
    changed = [
        f"'{entry.name}'"
        for entry in held.entries
        if entry.name in new and new[entry.name].inputs != entry.inputs
    ]
    if changed and not is_own:
        job.warn(f"In '{path}', what was saved as {listed(changed)} was replaced.")
    project = merged(held, incoming)
    if others := _count(project) - _count(incoming):
        job.note(f"'{path}' keeps its {counted(others, 'other design')}.")
    return project


def _is_one_export(project: Project) -> bool:
    """Whether it holds no more than the export of one design writes, and so is an old output."""
    foreign = project.foreign or any(entry.foreign for entry in project.entries)
    return len(project.entries) <= 1 and not (project.unreadable or foreign)


def _count(project: Project) -> int:
    return len(project.entries) + len(project.unreadable)

"""Puts designs into a project that exists, and keeps all else in it."""

from dataclasses import replace

from app.project.model import Project


def merged(held: Project, incoming: Project) -> Project:
    """Each incoming design takes the place of its namesake, or else is added.

    The incoming project's open design is the open one afterwards.
    """
    closed = tuple(replace(each, was_open=False) for each in held.unreadable)
    project, active = replace(held, unreadable=closed), held.active
    places = {entry.name: index for index, entry in enumerate(held.entries)}
    for entry in incoming.entries:
        if entry.name in places:
            project = replace(project, active=places[entry.name]).with_current(entry)
        else:
            project = project.added(entry)
        active = project.active if entry is incoming.current else active
    texts = {each.text for each in held.unreadable}
    for lost in incoming.unreadable:
        if lost.text not in texts:
            end = len(project.entries) + len(project.unreadable)
            last = replace(lost, place=end, was_open=False)
            project = replace(project, unreadable=(*project.unreadable, last))
    foreign = dict(incoming.foreign) | dict(held.foreign)
    return replace(project, active=active, foreign=tuple(foreign.items()))

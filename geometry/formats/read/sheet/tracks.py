"""Finds the tracks of a table, one under another or side by side, and asks which is meant."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from geometry.base.errors import InputError
from geometry.formats.read.sheet.headings import heading, is_usual_unit
from geometry.formats.read.sheet.layout import Layout
from geometry.formats.read.sheet.table import Sheet
from geometry.formats.read.source import Question, Source

_KEYS = ("track", "marker", "curve")
"""Each program has its own word, and `inspect` numbers them as curves."""
_UNIT = re.compile(r"(.+?)( *[\[(].*|[ _]([^\W_]+))?")
_AXIS_LAST = re.compile(
    r"(?P<track>.+?)(?:[ _./:-]+[tpTP]?|(?<=[a-z\d])(?=[XYZ]))(?P<axis>[xyzXYZ])"
)
_AXIS_FIRST = re.compile(r"(?P<axis>[xyzXYZ])(?:[ _.]|(?=\d))(?P<track>.+)")
_MOST_NAMED = 12


class _Member(NamedTuple):
    """A column's track, which is "" if all share it, and its heading within that."""

    track: str
    heading: str


def tracks_of(sheets: Sequence[Sheet], names: Collection[str]) -> list[Sheet]:
    """Those that have the columns of these `names`, or all if none has."""
    found = [track for sheet in sheets for track in _side_by_side(sheet, names, len(sheets) > 1)]
    if len(found) == 1:
        return found
    for needed in (names, [name for name in names if name != "signal"]):
        if suited := [each for each in found if each.has(needed)]:
            break
    for sheet in sheets:
        if suited and all(each.layout.start != sheet.layout.start for each in suited):
            sheet.source.note(
                f"{sheet.name}: the table from line {sheet.layout.start + 1} was left out, as it "
                f"does not name {', '.join(needed)}."
            )
    found = suited or found
    counts = Counter(each.track.casefold() for each in found)
    titles = [
        each.track
        if each.track and counts[each.track.casefold()] == 1
        else f"{each.track} {n}".strip()
        for n, each in enumerate(found, 1)
    ]
    return [
        replace(each, track=title, name=f"{each.name}, track {title}")
        for each, title in zip(found, titles, strict=True)
    ]


def is_chosen(source: Source) -> bool:
    return any(key in source.answers for key in _KEYS)


def chosen_track(source: Source, tracks: Sequence[Sheet]) -> Sheet:
    """The only one, or the one that the user gives by its name or its number."""
    if len(tracks) == 1 and not is_chosen(source):
        return tracks[0]
    titles = [each.track or "1" for each in tracks]
    listed = ", ".join(titles[:_MOST_NAMED]) + (", …" if len(titles) > _MOST_NAMED else "")
    key = next((key for key in _KEYS if key in source.answers), _KEYS[0])
    question = Question(
        key,
        "Track",
        f"has {len(tracks)} tracks: {listed}",
        {title: title for title in titles},
        titles[0] if len(titles) == 1 else None,
    )
    given = source.answers.get(key, "")
    if given not in titles and given in map(str, range(1, len(tracks) + 1)):
        source.asked[key] = question
        return tracks[int(given) - 1]
    if len(titles) > _MOST_NAMED and given and given.casefold() not in map(str.casefold, titles):
        source.asked[key] = question
        raise InputError(
            f"{source.name} has no {key} {given[:40]}. `linkwright inspect` lists all."
        )
    return tracks[titles.index(source.ask(question))]


def _side_by_side(sheet: Sheet, names: Collection[str], is_stacked: bool) -> list[Sheet]:
    """A sheet for each track, or the whole one where columns are wanted or chosen singly."""
    layout, source = sheet.layout, sheet.source
    by_name = any(not source.answers.get(key, "1").isdecimal() for key in _KEYS)
    is_plain = sheet.has("xy") and not by_name
    members = _repeating(layout) or ([] if is_plain else _named_alike(layout))
    titles = list(dict.fromkeys(member.track for member in members if member.track))
    labels = _labels(layout, members, titles)
    if len(titles) < (1 if labels else 2):
        return [sheet]
    by_column = any(name in source.answers for name in names) or not {"x", "y"} <= {*names}
    if by_column and not is_chosen(source):
        header = (
            f"{labels[member.track]} {text}" if member.track in labels else text
            for member, text in zip(members, layout.header, strict=True)
        )
        return [replace(sheet, layout=replace(layout, header=tuple(header)))]
    tracks = []
    for title in titles:
        own = [member.track in ("", title) for member in members]
        header = (member.heading if mine else "" for member, mine in zip(members, own, strict=True))
        numeric = [
            n for n, m in enumerate(members) if m.track == title or (own[n] and n in layout.numeric)
        ]
        others = tuple(n for n, mine in enumerate(own) if not mine)
        label = labels.get(title, title)
        tracks.append(
            replace(
                sheet,
                layout=replace(layout, header=tuple(header), numeric=tuple(numeric), others=others),
                track=f"{sheet.track}/{label}" if is_stacked and sheet.track else label,
            )
        )
    return tracks


def _repeating(layout: Layout) -> list[_Member]:
    """As in Tracker's t, x, y, x, y. A track starts wherever the first heading to recur does."""
    counts = Counter(layout.header)
    recurring = [text for text in layout.header if text and counts[text] > 1]
    if not any(heading(text).is_known for text in recurring):
        return []
    if len({counts[text] for text in recurring}) > 1 or len({*recurring}) + len(layout.labels) < 2:
        return []
    members, track = [], 0
    for text in layout.header:
        track += text == recurring[0]
        members.append(_Member(str(track) if track and counts[text] > 1 else "", text))
    return members


def _named_alike(layout: Layout) -> list[_Member]:
    """As in Heel_x, Heel_y, or X1, Y1, or Kinovea's Hip/0/X."""
    members = list(map(_member, layout.header))
    axes = {(member.track, member.heading[:1].lower()) for member in members}
    return [
        member if {(member.track, "x"), (member.track, "y")} <= axes else _Member("", text)
        for member, text in zip(members, layout.header, strict=True)
    ]


def _member(text: str) -> _Member:
    if not (parts := _UNIT.fullmatch(text[:120])):
        return _Member("", text)
    has_unit = parts[2] and (not parts[3] or (is_usual_unit(parts[3]) and heading(text).unit))
    name, unit = (parts[1], parts[2]) if has_unit else (text[:120], "")
    if found := _AXIS_LAST.fullmatch(name) or _AXIS_FIRST.fullmatch(name):
        return _Member(found["track"].removesuffix("/0"), found["axis"] + unit)
    return _Member("", text)


def _labels(layout: Layout, members: list[_Member], titles: list[str]) -> dict[str, str]:
    """The name that stands above each numbered track, if all have one."""
    if not titles or not all(map(str.isdecimal, titles)):
        return {}
    above: dict[str, str] = {}
    for member, label in zip(members, layout.labels, strict=False):
        if member.track and label:
            above.setdefault(member.track, label)
    if len(above) == len(titles) and layout.separator != " ":
        return above
    in_order = [label for label, _ in groupby(filter(None, layout.labels))]
    fits = len(in_order) == len(titles) and (len(titles) > 1 or bool(above))
    return dict(zip(titles, in_order, strict=True)) if fits else {}

"""Reads a linkage from our own JSON or from another program's file, told apart by content."""

import re
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from geometry.base.errors import InputError
from geometry.base.keys import key_remarks
from geometry.base.text import full_stop
from geometry.formats.linkage_json import load_linkage, unknown_linkage_keys
from geometry.formats.read.mechanisms.completion import finished
from geometry.formats.read.mechanisms.draft import Draft
from geometry.formats.read.mechanisms.expression import is_expression
from geometry.formats.read.mechanisms.json_object import bounded_json
from geometry.formats.read.mechanisms.linkage2 import read_linkage2
from geometry.formats.read.mechanisms.motiongen import is_motiongen, read_motiongen
from geometry.formats.read.mechanisms.pmks import is_pmks, read_pmks
from geometry.formats.read.mechanisms.pmks_json import is_pmks_json, read_pmks_json
from geometry.formats.read.mechanisms.pmks_plus import is_pmks_plus, read_pmks_plus
from geometry.formats.read.mechanisms.pyslvs import EARLY, SAVE_AGAIN, draft_of, read_yaml
from geometry.formats.read.mechanisms.pyslvs_database import read_database
from geometry.formats.read.mechanisms.values import Unreadable
from geometry.formats.read.source import Source, note_implausible_size
from geometry.formats.read.text import decode
from geometry.formats.read.unread import refuse_unread
from geometry.mechanism.linkage import Linkage

_Reader: TypeAlias = Callable[[], Linkage | Draft]

_SUFFIXES = (".linkage2", ".pyslvs", ".pyslvs.yml", ".pmks", ".motiongen")
_PICKLE = re.compile(rb"\x80[\x02-\x05]")
_PYSLVS_KEY = re.compile(
    r"""pyslvs_ver['"]? *:|(?:mechanism|storage['"]? *:\s*+[^:\n]{1,200}+)['"]? *:"""
    r"""\s*+[>|]?-?\s*+['"]?M\s*+\["""
)
_UNREAD_ADDRESSES = {
    r"(?:\S*\?)?pmks\d+:": "it is in a newer form of PMKS+, which is not read",
    r"https?://\S*pmksplus": "it is an address of PMKS+ that holds no mechanism, or is cut short",
    r"https?://\S*motiongen": (
        "it is an address of MotionGen, which holds no mechanism itself. Save the mechanism there "
        "as a .motiongen file"
    ),
}


def is_mechanism(source: Source) -> bool:
    """Also true of those that are refused with advice. A project is not a mechanism."""
    return _named(source, *_SUFFIXES) or _reader(source) is not None


def read_mechanism(source: Source) -> Linkage:
    """Whatever is left out or supplied goes to the source's notes."""
    source.refuse_if_empty()
    try:
        if read := _reader(source):
            found = read()
            return finished(found) if isinstance(found, Draft) else found
        refuse_unread(source)
        if decode(source.raw[:1000]).lstrip().startswith(("{", "[")) or source.suffix == ".json":
            return _read_json(source, source.raw)
        raise Unreadable(
            "it holds no linkage. Give Linkwright's JSON, a .linkage2 file, a Pyslvs project or "
            "its M[...] expression, a file or an address of PMKS or PMKS+, or a .motiongen file"
        )
    except Unreadable as error:
        raise InputError(f"{source.name} cannot be read: " + full_stop(str(error))) from None


def _named(source: Source, *suffixes: str) -> bool:
    return source.path is not None and source.path.name.lower().endswith(suffixes)


def _reader(source: Source) -> _Reader | None:
    raw = source.raw
    if raw.startswith(b"SQLite format 3\0"):
        return partial(read_database, source) if b"commitmodel" in raw else None
    if _PICKLE.match(raw):
        return partial(_refuse, f"it is a pickle, and loading one can run any code. {SAVE_AGAIN}")
    if raw.startswith(b"\x89HDF"):
        return partial(_refuse, f"it is in HDF5, which is not read. {SAVE_AGAIN}")
    if raw.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):  # a spreadsheet
        return None
    return _text_reader(source, decode(raw))


def _text_reader(source: Source, text: str) -> _Reader | None:
    if fenced := text.lstrip().startswith("```"):  # copied with its code fence
        text = text.strip().partition("\n")[2].removesuffix("```")
    head = text[:20_000].lstrip()
    if head.startswith("<"):
        return partial(read_linkage2, source, text) if "<linkage2" in head else None
    if is_expression(text):
        return partial(draft_of, source, text)
    keys = _outer_keys(text) if head.startswith("{") else set()
    if "designs" in keys:
        return None
    if "joints" in keys and is_pmks_json(text):
        return partial(read_pmks_json, source, text)
    if "mechanism" in keys and (is_motiongen(head) or _named(source, ".motiongen")):
        return partial(read_motiongen, source, text)
    if keys & {"joints", "linkage"}:
        return partial(_read_json, source, text.encode() if fenced else source.raw)
    may_be_yaml = any(key in text for key in ("mechanism", "storage", "pyslvs_ver"))
    if may_be_yaml and _PYSLVS_KEY.search(text):
        return partial(read_yaml, source, text)
    if _named(source, ".pyslvs.yml"):
        return partial(_refuse, EARLY)
    if is_pmks_plus(head):
        return partial(read_pmks_plus, source, text)
    for start, reason in _UNREAD_ADDRESSES.items():
        if re.match(start, head):
            return partial(_refuse, reason)
    if not head.startswith(("{", "[")) and is_pmks(head):
        return partial(read_pmks, source, text)
    return None


def _outer_keys(text: str) -> set[str]:
    """The keys of a JSON object, as far as it goes, so that a damaged one is known too."""
    keys, depth = set(), 0
    for count, token in enumerate(re.finditer(r'"((?:[^"\\]++|\\.)*+)"?(\s*+:)?|[{}]', text)):
        depth += (token[0] == "{") - (token[0] == "}")
        if depth == 1 and token[2]:
            keys.add(token[1].strip().lower())
        if count > 200_000:
            break
    return keys


def _refuse(reason: str) -> Linkage:
    raise Unreadable(reason)


def _read_json(source: Source, raw: bytes) -> Linkage:
    content = bounded_json(source, raw)
    try:
        linkage = load_linkage(content)
    except InputError as error:
        raise Unreadable(str(error)) from None
    for remark in key_remarks(source.name, unknown_linkage_keys(content)):
        source.note(remark)
    noted = len(source.notes)
    note_implausible_size(source, linkage.size)
    # The format's unit is mm, so a file of a likely size is not told that.
    if len(source.notes) > noted and not re.search(r'"units"\s*:', decode(raw), re.IGNORECASE):
        source.note(f'{source.name} states no unit, so mm was taken. For m, add "units": "si".')
    if isinstance(content, dict) and content.get("tool", "linkage") != "linkage":
        source.note(
            f"{source.name} is another tool's result, and only its linkage is read. Its target, "
            "cycle time, inertias and parts' sizes are not. To keep those, export the design as "
            "a project."
        )
    return linkage

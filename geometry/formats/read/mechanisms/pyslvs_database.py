"""Reads a project of Pyslvs before 19.09: an SQLite database with a row for each saved version.

Its cells are compressed Python literals. They are only searched as text, never evaluated.
"""

import re
import sqlite3
import zlib
from contextlib import closing

from geometry.formats.read.limits import FILE_BYTES
from geometry.formats.read.mechanisms.draft import Draft
from geometry.formats.read.mechanisms.pyslvs import SAVE_AGAIN, UNNAMED, draft_of
from geometry.formats.read.mechanisms.values import MAX_TEXT, Unreadable, at_most
from geometry.formats.read.source import Source

_MOST_STEPS = 100_000
"""Of SQLite's virtual machine. Reading one row takes a few dozen."""
_STORED = re.compile(r"""(?:'([^']{0,200}+)'|"([^"]{0,200}+)")[,:] '(M\[[^']*+)'""")
"""A name and its expression, in a pair or in a dictionary."""
_UNCARRIED = {
    "pathdata": "recorded paths",
    "triangledata": "synthesis set-ups",
    "algorithmdata": UNNAMED["algorithm"],
    "collectiondata": UNNAMED["collection"],
}


def read_database(source: Source) -> Draft:
    cells, has_history = _last_version(source.raw)
    texts = [_unpacked(cells.get(key)) for key in ("mechanism", "inputsdata", "storage")]
    at_most(max(map(len, texts)), MAX_TEXT, "characters in a cell, once unpacked")
    expression, inputs, storage = (re.sub(r"\\[nrt]", "\n", text) for text in texts)
    draft = draft_of(
        source,
        expression.strip("'\"") or "M[]",
        [re.findall(r"[-\w]+", given) for given in re.findall(r"[(\[]([^][()]++)[)\]]", inputs)],
        {name or quoted: stored for name, quoted, stored in _STORED.findall(storage)},
    )
    for column, what in _UNCARRIED.items():
        if _unpacked(cells.get(column)).strip("()[]{}") not in ("", "None"):
            source.note(f"The {what} are left out.")
    if has_history:
        source.note("The last version that was committed is read. Earlier ones are left out.")
    return draft


def _last_version(raw: bytes) -> tuple[dict[str, object], bool]:
    """The last row by column, and whether there are others."""

    def only_reading(action: int, table: str | None, *_: str | None) -> int:
        reads = action == sqlite3.SQLITE_READ and (table or "").lower() == "commitmodel"
        return (
            sqlite3.SQLITE_OK if reads or action == sqlite3.SQLITE_SELECT else sqlite3.SQLITE_DENY
        )

    if len(raw) % 512:  # SQLite would fill the last page with zeros, and find no rows
        raise Unreadable("it is a damaged database, which is cut short")
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.text_factory = bytes
            # Bytes 18 and 19 may ask for a write-ahead log, which would be another file.
            database.deserialize(raw[:18] + b"\1\1" + raw[20:])
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, FILE_BYTES)
            database.setlimit(sqlite3.SQLITE_LIMIT_SQL_LENGTH, 10_000)
            database.set_progress_handler(lambda: 1, _MOST_STEPS)
            database.executescript("PRAGMA trusted_schema = OFF; PRAGMA query_only = ON")
            # A view or a generated column would be the file's own program.
            columns = database.execute("PRAGMA table_xinfo(commitmodel)").fetchall()
            if not any(column[5] for column in columns) or any(column[6] for column in columns):
                raise Unreadable("it is a database, but not a project of Pyslvs")
            database.set_authorizer(only_reading)
            cursor = database.execute("SELECT * FROM commitmodel ORDER BY rowid DESC LIMIT 2")
            rows, names = cursor.fetchall(), [column[0] for column in cursor.description]
    except (sqlite3.Error, ValueError, MemoryError):
        raise Unreadable("it is a damaged database, or not a project of Pyslvs") from None
    return dict(zip(names, rows[0], strict=True)) if rows else {}, len(rows) > 1


def _unpacked(cell: object) -> str:
    """No more than one character beyond the limit is ever unpacked."""
    if not isinstance(cell, bytes):
        return ""
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(cell, MAX_TEXT + 1)
        if unpacker.eof or len(text) > MAX_TEXT:
            return text.decode("utf-8", "replace")
    except zlib.error:
        pass
    raise Unreadable(f"a cell of its database cannot be unpacked. {SAVE_AGAIN}")

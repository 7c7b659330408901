"""Reads a linkage from our own JSON or from another program's file, told apart by content."""

import json

from geometry.errors import InputError
from geometry.formats.linkage_json import load_linkage
from geometry.formats.source import Source
from geometry.linkage.model import Linkage


def is_mechanism(source: Source) -> bool:
    return b'"joints"' in source.raw and b'"designs"' not in source.raw


def read_mechanism(source: Source) -> Linkage:
    try:
        return load_linkage(json.loads(source.raw))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name} is damaged, or is not JSON: {error}.") from None

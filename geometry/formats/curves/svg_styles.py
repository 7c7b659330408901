"""The few style properties that decide whether, and where, an SVG element shows."""

import re
from xml.etree.ElementTree import Element

_WANTED = ("display", "visibility", "transform", "clip-path", "mask")
_MOST_NAMES = 10_000
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)


class Styles:
    """Knows the selectors that drawing programs write: *, tag, .class, tag.class and #id."""

    def __init__(self, root: Element) -> None:
        self._rules: dict[str, dict[str, tuple[int, str]]] = {}
        sheets = _COMMENT.sub("", "".join(each.text or "" for each in root.iter("style")))
        for order, rule in enumerate(sheets.split("}")):
            selectors, _, body = rule.partition("{")
            if declared := {key: (order, value) for key, value in _declarations(body).items()}:
                for selector in selectors.split(",", _MOST_NAMES):
                    self._rules.setdefault(selector.strip(), {}).update(declared)

    def of(self, element: Element) -> dict[str, str]:
        style = {key: value.strip() for key, value in element.items() if key in _WANTED}
        if self._rules:
            names = element.get("class", "").split(maxsplit=_MOST_NAMES)
            tag, classes = element.tag, [f".{name}" for name in names]
            ranks = ["*"], [tag], classes, [tag + c for c in classes], [f"#{element.get('id')}"]
            for selectors in ranks:
                found = [item for each in selectors for item in self._rules.get(each, {}).items()]
                style |= {key: value for key, (_, value) in sorted(found, key=lambda item: item[1])}
        return style | _declarations(element.get("style", ""))


def _declarations(text: str) -> dict[str, str]:
    pairs = (each.lower().partition(":") for each in text.split(";"))
    return {
        key.strip(): value.replace("!important", "").strip()
        for key, _, value in pairs
        if key.strip() in _WANTED
    }

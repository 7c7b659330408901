import pytest

from tests.interface.pin import PARTS, PINNED, pinned


@pytest.mark.slow
@pytest.mark.parametrize("part", PARTS)
def test_every_released_name_is_still_there_and_every_new_one_is_pinned(part):
    released, now = pinned(part), set(PARTS[part]())
    assert sorted(released - now) == [], "Users' programs rely on these."
    assert sorted(now - released) == [], "Pin these for good: python -m tests.interface.pin"


def test_every_released_tool_is_still_there():
    assert {f"tools/{path.stem}" for path in PINNED.glob("tools/*.txt")} <= PARTS.keys()

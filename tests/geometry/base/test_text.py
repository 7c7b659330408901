from geometry.base.text import counted, printable, short_line
from geometry.formats.linkage_json import MAX_LINKS, MAX_NAME


def test_only_one_thing_is_singular():
    words = [counted(number, "hole") for number in (0, 1, 2, 1200)]
    assert words == ["0 holes", "1 hole", "2 holes", "1,200 holes"]


def test_only_what_a_file_cannot_hold_is_taken_from_users_text():
    assert printable("a\0b\x85c\ud800d\uffffe") == "a b c d e"
    persian = "\u0645\u06cc\u200c\u0631\u0648\u062f"  # whose joiner is no letter, but is spelling
    assert printable(f"<Ø  機 {persian}>") == f"<Ø  機 {persian}>"


def test_a_name_from_a_file_is_one_line_that_a_linkage_can_number():
    assert short_line(" foot\r\n\x1b\u202e path ") == "foot path"
    assert len(f"{short_line('x' * 500)} {MAX_LINKS}") <= MAX_NAME

from geometry.wording import counted


def test_only_one_thing_is_singular():
    words = [counted(number, "hole") for number in (0, 1, 2, 1200)]
    assert words == ["0 holes", "1 hole", "2 holes", "1,200 holes"]

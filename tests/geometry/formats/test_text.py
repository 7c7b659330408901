import contextlib
import json
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometry.base.errors import InputError
from geometry.formats.read.text import decode, parse_json, read_bytes
from tests.geometry.formats.damage import mutations


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_a_pipe_a_device_and_a_folder_are_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "device").symlink_to(os.devnull)
    for name, kind in (("pipe", "pipe"), ("device", "device"), (".", "folder")):
        with pytest.raises(InputError, match=f"{kind}.*not a file"):
            read_bytes(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Größe für Maße", "cp1252"),
        ("angle 5°, step 2 µm", "mac_roman"),
        ("Измерение угла поворота рычага", "cp1251"),
        ("リンク機構の測定データです", "shift_jis"),
    ],
)
def test_a_code_page_is_recognised(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[NaN]", "NaN is not a finite"),
        ('{"a": -Infinity}', "Infinity is not a finite"),
        ("[1E+999]", "not a finite"),
        ("9" * 400, "not a finite"),
        ('{"a": 1, "a": 2}', "'a' stands twice"),
        ("[" * 65 + "]" * 65, "nested more than 64 deep"),
    ],
)
def test_doubtful_json_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_json(text.encode(), "it")


def test_brackets_in_strings_are_no_nesting():
    assert parse_json(("[" * 64 + json.dumps('"[' * 99) + "]" * 64).encode(), "it")


@given(
    st.recursive(
        st.floats(allow_nan=False, allow_infinity=False) | st.text('a"\\[é') | st.integers(),
        lambda inner: st.lists(inner) | st.dictionaries(st.text('a"{'), inner),
        max_leaves=6,
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_json_reads_back(content, encoding):
    assert parse_json(json.dumps(content, ensure_ascii=False).encode(encoding), "it") == content


def test_mutated_json_gives_finite_content_or_a_refusal():
    read = 0
    for raw in mutations(b'{"a": [1.5, 2, {"b": "c\\"["}], "d": null}', 300):
        with contextlib.suppress(InputError):
            content = parse_json(raw, "it")
            assert json.loads(json.dumps(content, allow_nan=False)) == content
            read += 1
    assert 10 <= read < 300

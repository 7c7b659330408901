"""Whatever stops a save, the file is the old or the new project, whole."""

import errno
import json
import os
import stat
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import pytest

import linkwright
from app.project import Project, write_project
from geometry.formats.write.atomic import replacing
from synthesis.core.entry import Entry
from synthesis.core.registry import TOOLS
from tests.projects import read_project

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and rlimits")

OLD, NEW = (Project((Entry(n, TOOLS[n], TOOLS[n].inputs()),)) for n in ("conic", "evans"))


@pytest.fixture
def path(tmp_path):
    write_project(OLD, tmp_path / "p.linkwright")
    return tmp_path / "p.linkwright"


@pytest.mark.slow
def test_200_kills_during_saving_never_tear_the_file(path):
    command = [sys.executable, "-m", "tests.app.project.killing", path]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[3], timeout=200)
    plain, ours = map(Counter, json.loads(printed).values())
    assert ours["killed"] == ours["old"] + ours["new"] == 200
    assert ours["inside a save"] >= 180 and min(ours["old"], ours["new"], ours["draft left"]) >= 10
    assert plain["torn"] > 0, "the same kills must tear a file that is written in place"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.999])
def test_a_disk_that_fills_partway_leaves_the_old_file(path, tmp_path_factory, share):
    import resource

    size = len(write_project(NEW, tmp_path_factory.mktemp("room") / "p.linkwright"))
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(linkwright.InputError, match=r"p\.linkwright': file too large. Free some"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(size * share), before[1]))
        try:
            write_project(NEW, path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert read_project(path) == OLD and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("owner", "call", "spared", "left"),
    [
        (Path, "touch", 0, OLD),
        (Path, "write_bytes", 0, OLD),
        (os, "fsync", 0, OLD),
        (Path, "replace", 0, OLD),
        (os, "fsync", 1, NEW),
    ],
    ids=["create", "write", "fsync", "rename", "fsync of the folder"],
)
@pytest.mark.parametrize("exported", [False, True])
def test_no_space_at_any_step_is_named(path, monkeypatch, owner, call, spared, left, exported):
    real, calls = getattr(owner, call), []

    def failing(*arguments, **options):
        calls.append(arguments)
        if len(calls) <= spared:
            return real(*arguments, **options)
        if call == "write_bytes":
            real(arguments[0], arguments[1][:100])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    design = NEW.current.solve()
    monkeypatch.setattr(owner, call, failing)
    with pytest.raises(linkwright.InputError, match=r"p\.linkwright': no space left on device"):
        linkwright.export(design, path) if exported else write_project(NEW, path)
    assert read_project(path) == left and list(path.parent.iterdir()) == [path]


def test_the_file_is_synced_before_the_rename_and_its_folder_after(path, monkeypatch):
    synced = []
    monkeypatch.setattr(
        os,
        "fsync",
        lambda d: synced.append((stat.S_ISDIR(os.fstat(d).st_mode), read_project(path))),
    )
    write_project(NEW, path)
    assert synced == [(False, OLD), (True, NEW)]


def test_only_our_own_abandoned_drafts_are_cleared(path):
    elsewhere = ".linkwright-00000000-1-%s.part.dxf"
    kept = [path.with_name(n) for n in (".linkwright-notes", ".a.part.dxf", elsewhere % ("a" * 8))]
    stale = path.with_name(elsewhere % ("b" * 8))
    for each in (*kept, stale):
        each.touch()
    for each in (*kept[:2], stale):
        os.utime(each, (time.time() - 3 * 86400,) * 2)
    with replacing(path.with_name("video.mp4")) as running:
        write_project(NEW, path)
        assert set(path.parent.iterdir()) == {path, running, *kept}

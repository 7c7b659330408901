import importlib.util
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


@pytest.fixture
def bootstrap():
    spec = importlib.util.spec_from_file_location("bootstrap", ROOT / "packaging" / "bootstrap.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize("extra", ["", "dev", "bundle"])
def test_the_lock_meets_the_projects_requirements(extra):
    lock = f"requirements-{extra}.lock" if extra else "requirements.lock"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"].get(extra, [])
    pins = re.findall(r"^(\S+)==(\S+)", (ROOT / "packaging" / lock).read_text(), re.MULTILINE)
    for need in map(Requirement, wanted):
        versions = [version for name, version in pins if name == need.name]
        assert versions and all(map(need.specifier.contains, versions)), need


@pytest.mark.skipif(sys.platform != "linux", reason="system packages are a Linux matter")
@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install -y -qq --no-install-recommends libabsent1 ffmpeg"),
        ("dnf", "sudo dnf install -y 'libabsent.so.1()(64bit)'"),
    ],
)
def test_without_rights_the_exact_command_is_printed(
    bootstrap, monkeypatch, capsys, manager, command
):
    monkeypatch.setattr(
        bootstrap, "LIBRARIES", {"libc.so.6": "libc6", "libabsent.so.1": "libabsent1"}
    )
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name == manager)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    bootstrap.ensure_system_packages(testing=False)
    out, err = capsys.readouterr()
    assert out == "" and err.rstrip().endswith(command)


def test_a_failed_set_up_is_tried_again_and_a_good_one_is_not(bootstrap, monkeypatch, tmp_path):
    calls, outcome = [], False
    monkeypatch.setattr(bootstrap, "VENV", tmp_path)
    monkeypatch.setattr(bootstrap, "PYTHON", Path(sys.executable))
    monkeypatch.setattr(bootstrap, "succeeds", lambda *command: calls.append(command) or outcome)
    lock = ROOT / "packaging" / "requirements-dev.lock"
    with pytest.raises(SystemExit):
        bootstrap.ensure_environment(lock)
    outcome = True
    bootstrap.ensure_environment(lock)
    assert any(lock in command for command in calls)
    calls.clear()
    bootstrap.ensure_environment(lock)
    bootstrap.ensure_environment(lock.with_name("requirements.lock"))
    assert calls == []


def test_main_passes_arguments_and_status_through_from_any_folder(tmp_path):
    if Path(sys.prefix).resolve() != (ROOT / ".venv").resolve():
        pytest.skip("would build a second environment")
    (tmp_path / "app.py").write_text("raise SystemExit(9)")
    command = [sys.executable, ROOT / "main.py", "solve", "inversor", "frame=900"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (3, "")

"""What goes into a desktop bundle. packaging/bundle.py tries the bundle itself."""

import configparser
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree

ROOT = Path(__file__).parents[2]
PACKAGING = ROOT / "packaging"


def pins(lock):
    return set((PACKAGING / lock).read_text().splitlines())


def test_a_bundle_holds_the_versions_that_the_tests_ran_on():
    assert pins("requirements.lock") < pins("requirements-bundle.lock")


def test_the_page_of_licences_names_every_dependency_and_no_other():
    page = (ROOT / "docs" / "licences.md").read_text("utf-8")
    rows = "\n".join(line for line in page.splitlines() if line.startswith("|"))
    locked = {pin.partition("==")[0] for pin in pins("requirements.lock")}
    assert set(re.findall(r"`(.*?)`", rows)) == locked


def test_the_notices_hold_the_packages_own_words_and_the_texts_that_qt_leaves_out():
    text = runpy.run_path(PACKAGING / "notices.py")["notices"]()
    for words in (
        "Manfred Moitzi",
        "NumPy Developers",
        "PYTHON SOFTWARE FOUNDATION LICENSE",
        "GNU LESSER GENERAL PUBLIC LICENSE\n                       Version 3",
    ):
        assert words in text
    assert "\npydantic-core " in text and "\npytest " not in text


@pytest.mark.slow
def test_the_launcher_answers_as_the_command_and_as_a_child(tmp_path):
    def launch(*arguments):
        command = [sys.executable, "-P", PACKAGING / "launch.py", *arguments]
        return subprocess.run(command, capture_output=True, text=True, input="[1]", cwd=tmp_path)

    assert launch("--version").stdout.startswith("linkwright ")
    assert launch("solve", "evans", "stroke=3kg").returncode == 2
    assert launch("-P", "-m", "json.tool", "--indent=1").stdout == "[\n 1\n]\n"


@pytest.mark.skipif(sys.platform != "linux", reason="the installer is for Linux")
def test_the_installer_registers_the_program_and_its_file_type_and_removes_them(tmp_path):
    bundle, home = tmp_path / "my tools" / "linkwright", tmp_path / "home"
    shutil.copytree(PACKAGING / "linux", bundle)
    shutil.copy(ROOT / "resources" / "icons" / "linkwright.svg", bundle / "share")
    (bundle / "linkwright").touch()
    user = {"HOME": str(home), "PATH": os.environ["PATH"]}
    subprocess.run([bundle / "install.sh"], env=user, check=True)

    data, entry = home / ".local" / "share", configparser.ConfigParser(interpolation=None)
    entry.read(data / "applications" / "linkwright.desktop")
    entry = entry["Desktop Entry"]
    assert shlex.split(entry["Exec"]) == [str(bundle / "linkwright"), "%f"]
    assert list(data.glob(f"icons/hicolor/*/apps/{entry['Icon']}.svg"))
    (kind,) = etree.parse(data / "mime" / "packages" / "linkwright.xml").getroot()
    assert entry["MimeType"] == f"{kind.get('type')};"
    assert kind.find("{*}glob").get("pattern") == "*.linkwright"
    assert (home / ".local" / "bin" / "linkwright").resolve() == bundle / "linkwright"

    subprocess.run([bundle / "install.sh", "--remove"], env=user, check=True)
    assert list(home.rglob("*linkwright*")) == []

# What PyInstaller freezes. packaging/bundle.py runs it, with the wheel installed.

import runpy
import sys
from importlib.metadata import distribution
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, copy_metadata
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

HERE, WORK = Path(SPECPATH), Path(workpath)
wheel = distribution("linkwright")

icon = str(WORK / "linkwright.png")
reader = QImageReader(str(wheel.locate_file("resources/icons/linkwright.svg")))
reader.setScaledSize(QSize(1024, 1024))
assert reader.read().save(icon), reader.errorString()

# Tools, writers and child processes are imported by name, so every module of ours is named.
ours = [
    ".".join(file.with_suffix("").parts).removesuffix(".__init__")
    for file in wheel.files
    if file.suffix == ".py"
]
analysis = Analysis(
    [str(HERE / "launch.py")],
    hiddenimports=[*ours, "OCP"],
    datas=[
        *collect_data_files("resources"),
        *collect_data_files("font_roboto"),
        *collect_data_files("matplotlib_fontja", includes=["fonts/*"]),
        *collect_data_files("qtawesome", includes=["fonts/materialdesignicons6*"]),
        *copy_metadata("linkwright"),
        *copy_metadata("qtawesome"),
        *copy_metadata("matplotlib-fontja"),
    ],
    excludes=["readline", "tkinter", "PySide6.QtNetwork", "PySide6.QtTest"],
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "svg"]}},
    # Numba keys its cache by a kernel's file. A frozen one's would vary with the working folder.
    module_collection_mode={"synthesis.linkages.path": "py"},
)

borrowed = []
if sys.platform == "linux":
    # OpenGL, X11 and the C++ library must be the system's own, or its graphics driver will not
    # load. Only what Python itself needs, and what many desktops lack, comes along.
    for_qt = "cursor icccm image keysyms render render-util shape util xinerama xkb"
    kept = [f"libxcb-{name}.so*" for name in for_qt.split()] + ["libxkbcommon*"]
    kept += [f"lib{name}.so*" for name in ("bz2", "crypto", "ffi", "lzma", "sqlite3", "ssl")]
    analysis.exclude_system_libraries(kept)
    borrowed = [Path(s) for _, s, _ in analysis.binaries if s.startswith(("/lib", "/usr/lib"))]

notices = WORK / "NOTICES.txt"
notices.write_text(runpy.run_path(HERE / "notices.py")["notices"](borrowed), encoding="utf-8")

program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="linkwright",
    icon=None if sys.platform == "linux" else icon,
    console=sys.platform != "darwin",
    hide_console="hide-early" if sys.platform == "win32" else None,
    argv_emulation=sys.platform == "darwin",
)
folder = COLLECT(
    program,
    analysis.binaries,
    analysis.datas,
    [(notices.name, str(notices), "DATA")] if sys.platform == "darwin" else [],
    name="linkwright",
)

if sys.platform == "darwin":
    project = "org.linkwright.project"
    BUNDLE(
        folder,
        name="Linkwright.app",
        icon=icon,
        version=wheel.version,
        bundle_identifier="org.linkwright.Linkwright",
        info_plist={
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Linkwright project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project,
                    "UTTypeConformsTo": ["public.json"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["linkwright"]},
                }
            ],
        },
    )

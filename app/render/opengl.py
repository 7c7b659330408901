"""Whether OpenGL works here.

VTK cannot be asked in this process: with no driver it reports success and then crashes, and a
broken driver may crash or hang by itself. So a child process draws first (opengl_trial.py).
"""

import subprocess
import sys
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache
from threading import Thread

from geometry.base.errors import InputError
from geometry.base.processes import child_command, run_child

_PATIENCE = 60
"""Seconds. A first start from a slow disk must not pass for a hang."""
_WINDOWLESS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")
"""VTK falls back on these, in this order, where the display has no OpenGL of its own."""
_REMEDIES = {
    "linux": "Install or update the graphics driver. Mesa's needs no graphics card; on Debian and "
    "Ubuntu:\nsudo apt install libgl1-mesa-dri libosmesa6",
    "win32": "Install the driver from the maker of the graphics card. In a virtual machine, turn "
    "on 3D acceleration.",
}
_REMEDY = "Update the system. In a virtual machine, turn on 3D acceleration."


class NoOpenGLError(InputError):
    """A picture of the 3D view cannot be drawn."""


@dataclass(frozen=True)
class Support:
    """With no `reason`, everything works."""

    reason: str = ""
    """Why a window cannot show the 3D view."""
    remedy: str = ""
    off_screen: bool = True
    """Whether pictures and videos can be drawn."""


@cache
def trial() -> Future[Support]:
    """It starts at the first call, and runs beside the caller."""
    future: Future[Support] = Future()
    Thread(target=lambda: future.set_result(_try()), daemon=True).start()
    return future


def require() -> None:
    support = trial().result()
    if not support.off_screen:
        raise NoOpenGLError(
            f"The 3D view needs OpenGL 3.2. {support.reason} The sketch view works without it. "
            f"{support.remedy}"
        )


def _try() -> Support:
    try:
        child = run_child(child_command("app.render.opengl_trial"), timeout=_PATIENCE)
    except subprocess.TimeoutExpired:
        return _lacking(f"The graphics driver did not answer within {_PATIENCE} s.")
    except OSError as error:
        return _lacking(f"The graphics driver could not be tried: {error.strerror}.")
    said = set(child.stdout.decode(errors="replace").split())
    if "drawn" in said and said.isdisjoint(_WINDOWLESS):
        return Support()
    if "drawn" in said:
        return Support(
            "This display offers no OpenGL, as is common on a remote desktop.",
            "Run Linkwright on the computer's own screen, or give the display the GLX extension. "
            "Under Wayland, turn on XWayland.",
        )
    if "old" in said:
        return _lacking("The graphics driver has only an older version.")
    if _WINDOWLESS[-1] in said:
        return _lacking("No working graphics driver was found.")
    return _lacking("The graphics driver failed when it was tried.")


def _lacking(reason: str) -> Support:
    return Support(reason, _REMEDIES.get(sys.platform, _REMEDY), off_screen=False)

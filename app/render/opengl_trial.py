"""Draws with VTK and prints how far it got. opengl.py runs it, in a process that may crash."""

# Not through vtk_classes.py, which would take twice as long.
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow


def main() -> None:
    window = vtkRenderWindow()
    print(window.GetClassName(), flush=True)
    window.SetOffScreenRendering(True)
    if not window.SupportsOpenGL():
        print("old", flush=True)
        return
    window.SetSize(16, 16)
    window.AddRenderer(vtkRenderer())
    window.Render()
    print("drawn" if window.GetInitialized() else "old", flush=True)


if __name__ == "__main__":
    main()

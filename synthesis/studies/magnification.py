"""Shows a small motion large, by a round factor that the views and the figures all state."""

from dataclasses import replace

from geometry.base.numbers import plain
from geometry.base.round_numbers import round_size
from geometry.base.wording import worded
from geometry.scene.marks import Caption
from geometry.scene.scene import Scene
from synthesis.core.design import Figure


def magnification(motion: float, room: float) -> float:
    """A round factor that makes a motion about as large as the room for it, and never smaller."""
    return round_size(room / motion) if 1e-15 * room < motion < room else 1.0


def magnification_figure(factor: float) -> dict[str, Figure]:
    return {"magnification": Figure("Magnification shown", factor)}


def stating(scene: Scene, factor: float, subject: str = "Motion") -> Scene:
    """The scene, saying in the sketch and in 3D how much larger than life its `subject` is."""
    size = f", magnified × {plain(factor)}" if factor != 1 else " at true size"
    return remarking(scene, subject + size)


def remarking(scene: Scene, text: str) -> Scene:
    low, high = scene.bounds
    top = complex((low.real + high.real) / 2, high.imag)
    caption = Caption(lambda _, system: worded(text, system), top, 34j)
    return replace(scene, marks=(*scene.marks, caption), remark=text)

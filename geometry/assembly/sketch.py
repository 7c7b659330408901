"""The marks of a linkage's sketch: its bars, its joints and its collisions."""

from collections.abc import Iterator, Mapping

from geometry.assembly.assembly import Assembly
from geometry.mechanism.body import GROUND
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.marks import Bar, Joint, Mark, Shape
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import circle


def link_colours(linkage: Linkage) -> dict[str, str]:
    return {link: colours.SERIES[n % len(colours.SERIES)] for n, link in enumerate(linkage.links)}


def collision_marks(assembly: Assembly, positions: Positions) -> Iterator[Mark]:
    """A ring that rides on each pin at fault."""
    ring = (circle(0, 1.3 * assembly.stack.margin),)
    for name in dict.fromkeys(clash.pin for clash, _ in assembly.collisions):
        stroke = Stroke(Layer.OUTLINES, ring, colours.RED, 2.0, fill=colours.RED, opacity=0.3)
        yield Shape(stroke, shift=positions[name])


def bars(assembly: Assembly, positions: Positions) -> Iterator[Bar]:
    struck = {other for _, other in assembly.collisions}
    for link, colour in link_colours(assembly.linkage).items():
        colour = colours.RED if link in struck else colour
        if len(sides := assembly.linkage.sides(link)) > 1:
            yield Bar(tuple(positions[corner] for corner, _ in sides), colour)


def joint_marks(
    assembly: Assembly,
    positions: Positions,
    fills: Mapping[str, str],
    levels: Mapping[str, list[int]],
) -> Iterator[Joint]:
    linkage = assembly.linkage
    markers = {name for slot in linkage.slots for name in slot.along if not levels[name]}
    middle = sum(linkage.joints[name] for name in linkage.ground) / max(len(linkage.ground), 1)
    for group in linkage.shared_pins:
        name = group[0]
        grounded = GROUND in linkage.bodies_at[name]
        mates = (mate for joint in group for mate in linkage.mates(joint) if mate not in group)
        others = () if grounded else dict.fromkeys(mates)
        yield Joint(
            ", ".join(group),
            positions[name],
            (middle,) if grounded else tuple(positions[other] for other in others),
            grounded=grounded and name not in markers,
            fill=fills.get(name, colours.FAINT if name in markers else colours.PAPER),
        )

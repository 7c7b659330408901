"""Puts an assembly into a scene, so that every tool's linkage looks the same."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from geometry.assembly import sketch
from geometry.assembly.assembly import Assembly
from geometry.assembly.fittings import layered
from geometry.assembly.hardware import Hardware
from geometry.assembly.members import tiers
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.element_symbols import Stage, symbols
from geometry.scene.marks import Mark, plan_view
from geometry.scene.parts import Part
from geometry.scene.scene import Handle, Scene, Trace
from geometry.shapes.poses import line_motion, planar_poses
from geometry.shapes.solids import Extrusion

_TRACES = (colours.RED, colours.VIOLET, colours.GOLD, colours.CYAN)


def linkage_scene(
    assembly: Assembly,
    positions: Positions,
    duration: float,
    *,
    marks: Iterable[Mark] = (),
    handles: Iterable[Handle] = (),
    traced: Mapping[str, str] | None = None,
    attached: Sequence[Part] = (),
    pivots: Iterable[complex] = (),
    floor: int = 0,
) -> Scene:
    """The assembly with its joints at these positions, and a tool's own `marks` and `handles`.

    `traced` gives a colour for each joint to trace besides the tracers. `attached` parts move
    in the plane; they may turn on further `pivots` and fill the levels from `floor` up.
    """
    linkage, stack, layout = assembly.linkage, assembly.stack, assembly.layout
    fills = {
        **(traced or {}),
        **{name: _TRACES[n % len(_TRACES)] for n, name in enumerate(linkage.tracers)},
    }
    levels = {name: list[int]() for name in linkage.joints}
    for tier, joints in tiers(linkage).items():
        for name in joints:
            levels[name].append(layout.levels[tier])
    bodies, struts = _moving_parts(assembly, positions)
    swept = chain(attached, *_moving_parts(assembly, assembly.path)) if layout.hung else ()
    hardware = Hardware(linkage, positions, stack, layout, floor, tuple(pivots))
    stage = Stage(linkage, positions, assembly.path, assembly.slots)
    heights = {name: stack.span(max(levels[name], default=0))[1] + stack.gap for name in fills}
    return Scene(
        duration=duration,
        frames=max(map(len, positions.values()), default=1),
        parts=(
            *hardware.frame(assembly.slots, list(swept)),
            *attached,
            *bodies,
            *struts,
            *hardware.pins(),
        ),
        marks=(
            *map(plan_view, (*attached, *bodies)),
            *symbols(stage),
            *sketch.bars(assembly, positions),
            *sketch.joint_marks(assembly, positions, fills, levels),
            *sketch.collision_marks(assembly, positions),
            *marks,
        ),
        traces=tuple(Trace(k, assembly.trace(k), fills[k], heights[k]) for k in fills),
        handles=tuple(handles),
        points=positions,
        travels={s.joint: stage.on_line(s.along, ends) for s, ends in assembly.slots.items()},
        layered=True,
        repeats=assembly.repeats,
        wires=tuple(
            chain(*(f.wires(positions, stack, layout.levels[f.tier]) for f in layered(linkage)))
        ),
    )


def _moving_parts(assembly: Assembly, positions: Positions) -> tuple[list[Part], list[Part]]:
    """The plates with their wheels, and the struts. Those that a pin runs into are red."""
    linkage, stack, levels = assembly.linkage, assembly.stack, assembly.layout.levels
    struck = {clash.other for clash in assembly.layout.blocked}
    bodies, struts = list[Part](), list[Part]()
    for fitting in layered(linkage):
        parts = fitting.parts(assembly.path, positions, stack, levels[fitting.tier])
        (bodies if fitting.is_keyed else struts).extend(parts)
    for link, colour in sketch.link_colours(linkage).items():
        solid = Extrusion(assembly.plate(link), *stack.span(levels[link]))
        motion = line_motion(*(positions[name] for name in linkage.axis(link)))
        bodies.append(Part(link, solid, colour, planar_poses(*motion), tier=link))

    def marked(parts: list[Part]) -> list[Part]:
        return [replace(p, colour=colours.RED) if p.tier in struck else p for p in parts]

    return marked(bodies), marked(struts)

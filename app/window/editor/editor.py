"""Turns the mouse in the sketch into edits of the linkage. Each is one named undo step.

Whatever solves runs on the solver's thread, as a function of values that were read beforehand.
The mouse waits in the solver's queue meanwhile, so each click meets the result of the last.
"""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal

from app.editor.pens import PENS, Pen, next_step
from app.editor.picker import Picker, Spot
from app.editor.pose_frame import dead_ends, wound
from app.editor.side_effects import Intent, side_effects, turned_round
from app.window.project.session import Session
from app.window.views.playback import Playback
from app.window.views.sketch_painter import grid_step
from app.window.views.sketch_view import SketchView
from app.window.worker import T
from geometry.base.errors import LinkwrightError
from geometry.base.fields import Pick
from geometry.base.messages import Message
from geometry.mechanism.edit import dimensions, topology
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements.lock import Held
from geometry.mechanism.linkage import EMPTY, Linkage
from geometry.mechanism.skeleton import Fault
from geometry.scene.scene import Scene
from geometry.solver.travel import circuit_of, drawn_at
from synthesis.core.linkage_field import Drawing

Change = Callable[[], Linkage | tuple[Linkage, list[Item]]]
"""It gives the new linkage, and may give a new selection too. It must touch no widget."""

_Keys = Qt.KeyboardModifier
_SLOP = 4
"""The dots that the pointer must travel before a press is a drag."""


@dataclass
class _Drag:
    """`joints` move with the pointer. With none, a box is being drawn."""

    start: complex
    base: Linkage
    joints: list[str]
    grip: str | None
    pointer: complex
    moved: bool = False
    result: Linkage | None = None
    target: str | None = None
    dead_ends: list[int] = field(default_factory=list)


class Editor(QObject):
    changed = Signal()
    """The pen, the selection or the guidance is different."""
    measured = Signal(complex, complex)

    def __init__(self, session: Session, playback: Playback, sketch: SketchView) -> None:
        super().__init__(sketch)
        self._session, self._playback, self._sketch = session, playback, sketch
        self.pen = PENS["select"]
        self.snapping = True
        self._selection: list[Item] = []
        self._next_selection: list[Item] | None = None
        self.spots: list[Spot] = []
        self.hover: Spot | None = None
        self.hovered: Item | None = None
        self.drag: _Drag | None = None
        self.refusal: LinkwrightError | None = None
        self.notes: list[str] = []
        """What the last edit did besides what was asked for."""
        self._preview_fault: Fault | None = None
        self._spots_frame = 0

    @property
    def _field(self) -> tuple[str, Drawing] | None:
        entry = self._session.project.current
        fields = entry.inputs.fields().items() if entry else ()
        return next(((name, field) for name, field in fields if isinstance(field, Drawing)), None)

    @property
    def active(self) -> bool:
        return self._field is not None and self._session.design is not None

    @property
    def linkage(self) -> Linkage:
        """As the project holds it."""
        entry, field = self._session.project.current, self._field
        found: Linkage = getattr(entry.inputs, field[0]) if entry and field else EMPTY
        return found

    @property
    def selection(self) -> list[Item]:
        """Without what an undo has just taken away."""
        return [item for item in self._selection if item.is_in(self.linkage)]

    @selection.setter
    def selection(self, chosen: list[Item]) -> None:
        self._selection = chosen

    @property
    def shown(self) -> Linkage:
        """As it stands in the sketch."""
        linkage, scene = (
            self.drag.result if self.drag and self.drag.result else self.linkage,
            self._sketch.scene,
        )
        if scene is None or scene.points.keys() != linkage.joints.keys() or not self._sketch.frame:
            return linkage
        return linkage.posed(dict(scene.points), self._sketch.frame)  # type: ignore[arg-type]

    @property
    def fault(self) -> Fault | None:
        if isinstance(self.refusal, Fault):
            return self.refusal
        if self.drag and self.drag.result:
            return self._preview_fault
        return self._session.design.fault if self._session.design else None

    @property
    def guidance(self) -> str:
        if self.refusal:
            return str(self.refusal)
        prompt = self.pen.prompts[min(len(self.spots), len(self.pen.prompts) - 1)]
        advice = next_step(self.linkage, self.pen) if self.fault else "Space plays."
        return Message("   ").join((*self.notes, f"{self.pen.title}: {prompt}", advice or ""))

    def follow(self, another: bool) -> None:
        """After the design has changed."""
        if another:
            self.selection, self.spots, self.refusal = [], [], None
            self.pen = PENS["select" if self.linkage.joints else "bar"]
        if self._next_selection is not None:
            self.selection = self._next_selection
        self._selection, self.drag = self.selection, None
        names = (None, *self.linkage.joints), (None, *self.linkage.links)
        if not all(spot.joint in names[0] and spot.link in names[1] for spot in self.spots):
            self.spots = []
        self.hovered, self.notes = None, []
        self._announce()

    def take(self, pen: Pen) -> None:
        self.refusal, self.notes = None, []
        self.finish()
        self.pen, self.hover = pen, None
        self._announce()

    def finish(self) -> None:
        """End a chain, or close a plate."""
        spots, self.spots = self.spots, []
        if self.pen.open and len(spots) > 1:
            self._build(spots)
        self._announce()

    def cancel(self) -> None:
        """Back out by one level: the drag, the chain, the pen, then the selection."""
        self.refusal, self.notes = None, []
        if self.drag:
            self._end_drag()
        elif self.spots:
            self.spots = []
        elif self.pen.key != "select":
            self.pen, self.hover = PENS["select"], None
        else:
            self.selection = []
        self._announce()

    def select(self, chosen: list[Item]) -> None:
        self.selection, self.refusal = chosen, None
        self._announce()

    def in_turn(self, action: Callable[[], object], key: object = None) -> None:
        """Act once the earlier edits are in the linkage, if a drawing is still open then."""
        self._session.solver.then(lambda: self.active and action(), key)

    def apply(
        self,
        step: str,
        change: Change,
        gesture: object = None,
        intent: Intent | None = None,
        base: Linkage | None = None,
        then: Callable[[], object] = lambda: None,
    ) -> None:
        """Make a change and note what else it does, or keep its refusal to show.

        `base` is what the change starts from, if that is not the drawn position. `then` is called
        once the change is in the project, if it gets there.
        """
        assert self._field
        (name, drawing), drawn, intent = self._field, self.linkage, intent or Intent()
        before, self.notes, self.refusal = base or drawn, [], None

        def work() -> tuple[Linkage, list[Item] | None, list[str]]:
            made = change()
            linkage, chosen = made if isinstance(made, tuple) else (made, None)
            drawing.check(linkage)
            notes = [*turned_round(drawn, before), *side_effects(before, linkage, intent)]
            return linkage, chosen, notes

        def send(made: tuple[Linkage, list[Item] | None, list[str]]) -> None:
            linkage, self._next_selection, notes = made
            self._sketch.hold_view()
            self._session.edit({name: linkage} | self._picks(intent), gesture, step)
            self._session.solver.then(partial(end, linkage, notes), needs_design=False)

        def end(linkage: Linkage, notes: list[str]) -> None:
            self._next_selection = None
            if self.linkage == linkage:
                self.notes = notes
                then()

        self._work_out(work, send)
        self._session.solver.then(self._announce, needs_design=False)

    def _work_out(self, work: Callable[[], T], use: Callable[[T], object]) -> None:
        """Run `work` on the solver's thread, and use its result or keep its refusal to show."""

        def reply(result: "Future[T]") -> None:
            try:
                use(result.result())
            except LinkwrightError as error:
                self.refuse(error)

        self._session.solver.request(work, reply)

    def refuse(self, error: LinkwrightError) -> None:
        self.refusal, self.notes = error, []
        self._announce()

    def _picks(self, intent: Intent) -> dict[str, str]:
        """The inputs that name a joint or link which is getting another name."""
        entry = self._session.project.current
        values = dict(entry.inputs) if entry else {}
        return {
            name: intent.names[values[name]]
            for name, field in (entry.inputs.fields().items() if entry else ())
            if isinstance(field, Pick) and values[name] in intent.names
        }

    def press(self, point: complex, keys: Qt.KeyboardModifier) -> None:
        self._playback.pause()
        self._sketch.hold_view()
        self.refusal, self.notes = None, []
        if self.pen.key in ("select", "pose"):
            self._grab(point, keys)
        else:
            self._click(self._spot(point, keys))
        self._announce()

    def point_at(self, point: complex, keys: Qt.KeyboardModifier) -> None:
        if self.drag is None:
            drawing = self.pen.key not in ("select", "pose")
            self.hover = self._spot(point, keys) if drawing else None
            self.hovered = None if drawing else self._picker(self.shown, keys).item_at(point)
            self._sketch.update()

    def move(self, point: complex, keys: Qt.KeyboardModifier) -> None:
        drag = self.drag
        if drag and (drag.moved or abs(point - drag.start) > _SLOP * self._sketch.viewport.dot):
            drag.moved, drag.pointer = True, point
            if drag.joints:
                self._pose(drag) if self.pen.key == "pose" else self._reshape(drag, keys)
            else:
                self._sketch.update()

    def release(self, keys: Qt.KeyboardModifier) -> None:
        drag = self.drag
        if drag and drag.result:
            self._drop(drag, drag.result)
        elif drag and drag.moved and not drag.joints and self.pen.key == "select":
            boxed = self._picker(self.shown, keys).items_in(drag.start, drag.pointer)
            self.selection = list(dict.fromkeys(self.selection + boxed))
        self._session.solver.then(self._end_drag, needs_design=False)

    def _end_drag(self) -> None:
        self.drag = None
        if design := self._session.design:
            self._sketch.set_scene(design.scene, self._playback.frame)
        self._announce()

    def _drop(self, drag: _Drag, result: Linkage) -> None:
        step = "Pose" if self.pen.key == "pose" else f"Move {drag.grip or 'selection'}"
        intent = Intent(moved=drag.joints if self.pen.key == "select" else ())
        stopped = [str(self.refusal)] if self.refusal else []
        gone, kept, base = drag.grip, drag.target, drag.base
        if gone and kept:
            step, intent = f"Join {gone} to {kept}", replace(intent, names={gone: kept})

        def change() -> Linkage:
            return topology.dropped_on(base, result, gone, kept) if gone and kept else result

        self.apply(step, change, None, intent, base, lambda: self.notes.extend(stopped))

    def leave(self) -> None:
        self.hover = self.hovered = None

    def _grab(self, point: complex, keys: Qt.KeyboardModifier) -> None:
        shown = self.shown
        item = self._picker(shown, keys).item_at(point)
        if keys & (_Keys.ShiftModifier | _Keys.ControlModifier):
            self.selection = (
                list(topology.toggled(tuple(self.selection), item, item not in self.selection))
                if item
                else self.selection
            )
        elif item not in self.selection:
            self.selection = [item] if item else []
        joints = topology.joints_of(shown, self.selection) if item in self.selection else []
        grip = item.key if item and item.kind is Kind.JOINT and len(joints) == 1 else None
        if item and self.pen.key == "pose":
            free = [name for name in item.joints(shown) if name not in shown.ground]
            joints = sorted(free, key=lambda name: abs(shown.joints[name] - point))[:1]
        drag = self.drag = _Drag(point, shown, joints, grip, point)
        if joints and self.pen.key == "select":
            self._with_base(partial(setattr, drag, "base"))
        elif joints and (design := self._session.design) and not design.fault:
            ends = partial(dead_ends, self.linkage, joints[0], design.scene.frames)
            self._work_out(ends, drag.dead_ends.extend)

    @property
    def _is_tied(self) -> bool:
        """Whether a lock ties the linkage to its drawn position."""
        linkage = self.linkage
        tied = (lock for lock in linkage.locks if lock.held is not Held.LENGTH)
        return any(not {*lock.joints} <= {*linkage.ground} for lock in tied)

    def _with_base(self, use: Callable[[Linkage], object]) -> None:
        """What an edit starts from: the linkage as shown and as it is moving, unless it is tied."""
        linkage, scene, frame = self.linkage, self._sketch.scene, self._sketch.frame

        def at(phase: float) -> Linkage:
            circuit = circuit_of(linkage)
            return drawn_at(circuit, phase) if circuit else linkage

        if scene and frame and not self._is_tied:
            self._work_out(partial(at, scene.times[frame] / scene.duration), use)
        else:
            use(linkage)

    def _reshape(self, drag: _Drag, keys: Qt.KeyboardModifier) -> None:
        base, lead = drag.base, drag.grip or drag.joints[0]
        mates = [joint for joint in base.mates(lead) if joint not in drag.joints]
        spot = self._picker(base, keys).spot(
            base.joints[lead] + drag.pointer - drag.start,
            base.joints[mates[0]] if mates else None,
            drag.joints if drag.grip else base.joints,
            on_links=False,
        )
        shift = spot.point - base.joints[lead]
        places = {name: base.joints[name] + shift for name in drag.joints} | {lead: spot.point}

        def aim(result: Linkage) -> None:
            is_there = spot.joint and abs(result.joints[lead] - result.joints[spot.joint]) < 1e-9
            drag.target = spot.joint if is_there else None
            if self.refusal:
                self.refusal = None
                self._announce()

        self._preview(drag, partial(dimensions.dragged, base, places), aim)

    def _pose(self, drag: _Drag) -> None:
        """A working linkage is wound along its own motion. Any other gives as its links allow."""
        design, joint = self._session.design, drag.joints[0]
        target = drag.base.joints[joint] + drag.pointer - drag.start

        def tell_if_held(result: Linkage) -> None:
            is_held = result == drag.base and self._is_tied
            self.refusal = Fault(f"The locks keep {joint} from moving.", joint) if is_held else None
            self._announce()

        if design is None or design.fault:
            pull = partial(dimensions.moved_by_hand, drag.result or drag.base, joint, target)
            self._preview(drag, pull, tell_if_held)
        else:
            track = design.scene.points[joint]
            self._playback.seek(wound(track, self._playback.frame, target, drag.dead_ends))

    def _preview(
        self, drag: _Drag, move: Callable[[], Linkage], then: Callable[[Linkage], None]
    ) -> None:
        """Show the motion of the linkage that `move` gives, without its analysis."""
        assert self._field
        name, drawing = self._field
        inputs, last = self._session.project.pick(None).inputs, drag.result

        def work() -> tuple[Linkage, tuple[Scene, Fault | None] | None]:
            result = move()
            moved = inputs.model_copy(update={name: result})
            return result, None if result == last else drawing.preview(moved)

        def show(made: tuple[Linkage, tuple[Scene, Fault | None] | None]) -> None:
            if self.drag is drag:  # unless Esc has ended it
                drag.result, preview = made
                if preview:
                    scene, self._preview_fault = preview
                    self._playback.seek(0)
                    self._sketch.set_scene(scene, 0)
                then(drag.result)
                self._sketch.update()

        self._work_out(work, show)

    def _click(self, spot: Spot) -> None:
        if any(
            abs(spot.point - earlier.point) < _SLOP * 2 * self._sketch.viewport.dot
            for earlier in self.spots
        ):
            self.finish()
            return
        if self._returns_to_frame():
            return
        spots = self.spots = [*self.spots, spot]
        if self.pen.open or len(spots) < len(self.pen.prompts):
            return
        self.spots = []
        if self.pen.build is None:
            self.measured.emit(spots[0].point, spots[1].point)
        else:
            self._build(spots, chain=self.pen.chains)

    def _returns_to_frame(self) -> bool:
        """Go back, if this click is on another position than the one that will be edited."""
        frame = self._playback.frame
        if frame and self._is_tied and self.pen.build:
            frame, reason = 0, "A lock ties the linkage to its drawn position"
        elif self.spots and frame != self._spots_frame and self.pen.build:
            frame, reason = (
                self._spots_frame,
                "The linkage was in another position at the last click",
            )
        else:
            self._spots_frame = frame
            return False
        self._playback.seek(frame)
        self.notes = [f"{reason}, so it has gone back there. Click again."]
        return True

    def _build(self, spots: list[Spot], *, chain: bool = False) -> None:
        """With `chain`, the next item begins where this one ends."""
        build, step = self.pen.build, f"Draw {self.pen.title.lower()}"
        asked = [Item(Kind.JOINT, spots[0].joint)] if self.pen.key in ("ground", "motor") else []

        def change(base: Linkage) -> tuple[Linkage, list[Item]]:
            assert build
            linkage, item = build(base, spots)
            return linkage, [item]

        def go_on() -> None:
            self._playback.seek(0)
            self._spots_frame = 0
            if chain:
                self.spots = [self._picker(self.linkage, _Keys.NoModifier).spot(spots[-1].point)]

        def draw(base: Linkage) -> None:
            self.apply(step, partial(change, base), None, Intent(changed=asked), base, go_on)

        if self._playback.frame != self._spots_frame:
            self._playback.seek(self._spots_frame)
        self._with_base(draw)
        self._session.solver.then(self._announce, needs_design=False)  # and so Esc is queued too

    def _spot(self, point: complex, keys: Qt.KeyboardModifier) -> Spot:
        if self.pen.build is None:
            return Spot(point)
        return self._picker(self.shown, keys).spot(
            point, self.spots[-1].point if self.spots else None
        )

    def _picker(self, linkage: Linkage, keys: Qt.KeyboardModifier) -> Picker:
        dot, snaps = self._sketch.viewport.dot, self.snapping and not keys & _Keys.AltModifier
        return Picker(linkage, dot, grid_step(dot, self._sketch.system) if snaps else 0.0)

    def _announce(self) -> None:
        self._sketch.update()
        self.changed.emit()

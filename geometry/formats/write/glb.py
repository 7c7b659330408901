"""Binary glTF 2.0: the scene as the 3D view shows it, with its cycle as one animation."""

import json
import math
import struct
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geometry.base.arrays import Floats, Indices, in_space
from geometry.formats.write.morph_targets import Morph, morphs
from geometry.scene.colours import rgb
from geometry.scene.parts import Part
from geometry.scene.scene import Scene
from geometry.shapes.meshes import Mesh, mesh, units

_Z_TO_Y = [-math.sqrt(0.5), 0, 0, math.sqrt(0.5)]
_CREASE = math.radians(25)
_FLOAT, _UNSIGNED, _VERTICES, _INDICES, _LINES = 5126, 5125, 34962, 34963, 1


def write_glb(
    scene: Scene, title: str, path: Path, progress: Callable[[float], None] = lambda _: None
) -> None:
    file = _File(scene)
    work = np.cumsum([0] + [scene.frames if part.deforms else 1 for part in scene.parts])

    def report(index: int, share: float) -> None:
        progress(float(np.interp(index + share, np.arange(len(work)), work / work[-1])))

    nodes = [file.part(part, partial(report, index)) for index, part in enumerate(scene.parts)]
    for trace in scene.traces:
        if trace.height is not None and len(trace.points) > 1:
            points = in_space(trace.points, trace.height)
            nodes.append(file.line(f"trace {trace.name}", points, trace.colour))
    root = file.add("nodes", name=title, rotation=_Z_TO_Y, children=nodes)
    file.add("scenes", name=title, nodes=[root])
    path.write_bytes(file.packed(title))


class _File:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._lists: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._buffer = bytearray()
        # A cycle that repeats ends with its first frame again, and so lasts its true time.
        self._frames = np.arange(scene.frames + scene.repeats) % scene.frames
        self._times = np.linspace(0, scene.duration, len(self._frames))
        self._clocks: dict[bytes, int] = {}

    def add(self, kind: str, **entry: Any) -> int:
        self._lists[kind].append(entry)
        return len(self._lists[kind]) - 1

    def part(self, part: Part, progress: Callable[[float], None]) -> int:
        from scipy.spatial.transform import Rotation

        progress(0)
        material = self._material(part.name, part.colour, part.opacity)
        if part.deforms:
            runs = enumerate(morphs(part, self._scene.frames, progress), 1)
            children = [self._morph(f"{part.name} ({n})", run, material) for n, run in runs]
            content: dict[str, Any] = {"children": children}
        else:
            points, normals, triangles = _smoothed(mesh(part.body()))
            attributes = {"POSITION": self._vertices(points), "NORMAL": self._vertices(normals)}
            content = {"mesh": self._mesh(part.name, attributes, triangles, material)}
        poses = part.poses[self._frames] if len(part.poses) > 1 else part.poses
        shifts, turns = poses[:, :3, 3], Rotation.from_matrix(poses[:, :3, :3]).as_quat()
        # Of the two quaternions of a turn, each is the one nearer to the last.
        turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(1) < 0, -1, 1))[:, None]
        moves = {"translation": shifts, "rotation": turns}
        first = {name: values[0].tolist() for name, values in moves.items()}
        node = self.add("nodes", name=part.name, **first, **content)
        for name, values in moves.items():
            if np.ptp(values, axis=0).any():
                self._animate(node, name, self._times, values)
        return node

    def line(self, name: str, points: Floats, colour: str) -> int:
        pairs = np.arange(len(points)).repeat(2)[1:-1]
        attributes, material = {"POSITION": self._vertices(points)}, self._material(name, colour)
        shape = self._mesh(name, attributes, pairs, material, mode=_LINES)
        return self.add("nodes", name=name, mesh=shape)

    def _morph(self, name: str, run: Morph, material: int) -> int:
        """A node that has its size during the run, and else none."""
        base, start, end = run.shapes[0], run.keys[0], run.keys[-1] + 1
        targets = [{"POSITION": self._vertices(shape - base)} for shape in run.shapes[1:]]
        blends: dict[str, Any] = {"targets": targets} if targets else {}
        shape = self._mesh(
            name, {"POSITION": self._vertices(base)}, run.triangles, material, **blends
        )
        node = self.add("nodes", name=name, mesh=shape, scale=[float(start == 0)] * 3)
        if targets:
            weights = np.eye(len(run.keys))[:, 1:].ravel()
            self._animate(node, "weights", self._times[run.keys], weights)
        if end - start < self._scene.frames:
            sizes = {0: 0.0, start: 1.0} | ({end: 0.0} if end < self._scene.frames else {})
            # Half a frame early, so that a player's rounding cannot show a frame's neighbour.
            times = np.maximum(self._times[list(sizes)] - self._times[1] / 2, 0)
            self._animate(node, "scale", times, np.outer(list(sizes.values()), [1, 1, 1]), "STEP")
        return node

    def _animate(
        self, node: int, what: str, times: Floats, values: Floats, blend: str = "LINEAR"
    ) -> None:
        if (key := times.tobytes()) not in self._clocks:
            self._clocks[key] = self._accessor(times)
        sampler = self.add(
            "samplers", input=self._clocks[key], output=self._accessor(values), interpolation=blend
        )
        self.add("channels", sampler=sampler, target={"node": node, "path": what})

    def _mesh(
        self, name: str, attributes: dict[str, int], corners: Indices, material: int, **more: Any
    ) -> int:
        indices = self._accessor(corners.ravel(), _INDICES)
        primitive = {"attributes": attributes, "indices": indices, "material": material, **more}
        return self.add("meshes", name=name, primitives=[primitive])

    def _material(self, name: str, colour: str, opacity: float = 1.0) -> int:
        """glTF's colours are linear, where ours are sRGB."""
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in rgb(colour)]
        finish = {
            "baseColorFactor": [*linear, opacity],
            "metallicFactor": 0,
            "roughnessFactor": 0.5,
        }
        mode = "BLEND" if opacity < 1 else "OPAQUE"
        return self.add("materials", name=name, pbrMetallicRoughness=finish, alphaMode=mode)

    def _vertices(self, rows: Floats) -> int:
        return self._accessor(rows, _VERTICES)

    def _accessor(self, values: ArrayLike, target: int | None = None) -> int:
        stored = np.asarray(values, "<u4" if target == _INDICES else "<f4")
        rows = stored.reshape(len(stored), -1)
        place = {"byteOffset": len(self._buffer), "byteLength": stored.nbytes}
        view = self.add("bufferViews", buffer=0, **place, **({"target": target} if target else {}))
        self._buffer += stored.tobytes()
        return self.add(
            "accessors",
            bufferView=view,
            componentType=_UNSIGNED if target == _INDICES else _FLOAT,
            count=len(rows),
            type="SCALAR" if stored.ndim == 1 else f"VEC{rows.shape[1]}",
            min=rows.min(axis=0).tolist(),
            max=rows.max(axis=0).tolist(),
        )

    def packed(self, title: str) -> bytes:
        content: dict[str, Any] = dict(self._lists)
        if "channels" in content:
            motion = {kind: content.pop(kind) for kind in ("channels", "samplers")}
            content["animations"] = [{"name": title, **motion}]
        content |= {
            "asset": {"version": "2.0", "generator": "Linkwright"},
            "scene": 0,
            "buffers": [{"byteLength": len(self._buffer)}],
        }
        text = json.dumps(content, separators=(",", ":"), allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self._buffer), b"BIN") + self._buffer
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def _smoothed(surface: Mesh) -> tuple[Floats, Floats, Indices]:
    """Vertices, normals and triangles. A vertex on a crease becomes one for each side."""
    from scipy.sparse import csr_array

    faces = units(surface.areas)
    solid = faces.any(axis=1)
    corners, own = surface.triangles[solid].ravel(), faces[solid].repeat(3, axis=0)
    incidence = csr_array((np.ones(len(corners)), (np.arange(len(corners)), corners)))
    a, b = (incidence @ incidence.T).nonzero()
    alike = (own[a] * own[b]).sum(axis=1) > math.cos(_CREASE)
    normals = units(csr_array((np.ones(alike.sum()), (a[alike], b[alike]))) @ own)
    keys = np.column_stack([corners, np.round(normals * 1000)]).astype(np.int64)
    _, kept, renumbered = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return surface.vertices[corners[kept]], normals[kept], renumbered.reshape(-1, 3)

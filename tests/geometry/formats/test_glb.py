"""GLB files, read by trimesh and played by the rules of the glTF specification."""

import json
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import linkwright
from geometry.scene.parts import Part
from geometry.shapes.meshes import mesh
from geometry.shapes.profiles import Region, polygon
from geometry.shapes.solids import Extrusion

Y_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])


class Player:
    def __init__(self, design, folder):
        (self.path,) = linkwright.export(design, folder / "a.glb")
        raw = self.path.read_bytes()
        length = int.from_bytes(raw[12:16], "little")
        self.file, self.buffer = json.loads(raw[20 : 20 + length]), raw[28 + length :]
        (self.animation,) = self.file["animations"]
        self.root = self.file["nodes"][self.file["scenes"][0]["nodes"][0]]
        self.parts = {self.file["nodes"][n]["name"]: n for n in self.root["children"]}

    def array(self, index):
        accessor = self.file["accessors"][index]
        view = self.file["bufferViews"][accessor["bufferView"]]
        values = np.frombuffer(self.buffer, "<f4", view["byteLength"] // 4, view["byteOffset"])
        return values.reshape(accessor["count"], -1).astype(float)

    def value(self, node, path, time, default):
        for channel in self.animation["channels"]:
            if channel["target"] == {"node": node, "path": path}:
                sampler = self.animation["samplers"][channel["sampler"]]
                times = self.array(sampler["input"]).ravel()
                values = self.array(sampler["output"]).reshape(len(times), -1)
                if sampler["interpolation"] == "STEP":
                    return values[np.searchsorted(times, time, "right") - 1]
                return np.array([np.interp(time, times, column) for column in values.T])
        return self.file["nodes"][node].get(path, default)

    def local(self, index, time):
        node, clouds = self.file["nodes"][index], [np.empty((0, 3))]
        if not np.any(self.value(index, "scale", time, 1)):
            return clouds[0]
        if "mesh" in node:
            (shape,) = self.file["meshes"][node["mesh"]]["primitives"]
            blends = zip(
                self.value(index, "weights", time, []), shape.get("targets", []), strict=True
            )
            change = sum(weight * self.array(target["POSITION"]) for weight, target in blends)
            clouds.append(self.array(shape["attributes"]["POSITION"]) + change)
        clouds += [self.local(child, time) for child in node.get("children", [])]
        turn = Rotation.from_quat(self.value(index, "rotation", time, [0, 0, 0, 1]))
        return turn.apply(np.vstack(clouds)) + self.value(index, "translation", time, 0)

    def miss(self, part, frame, time):
        """The Hausdorff distance from the scene's vertices, in metres."""
        played = Rotation.from_quat(self.root["rotation"]).apply(
            self.local(self.parts[part.name], time)
        )
        wanted = mesh(part.body(frame)).moved(part.pose(frame)).vertices @ Y_UP.T
        return max(KDTree(a).query(b)[0].max() for a, b in ((played, wanted), (wanted, played)))


@pytest.mark.slow
@pytest.mark.parametrize("design", ["evans", "spatial-dyad", "descent-belt"], indirect=True)
def test_the_animation_follows_the_scene_in_true_time_metres_and_y_up(design, tmp_path):
    scene, player = design.scene, Player(design, tmp_path)
    ends = [player.array(sampler["input"]).max() for sampler in player.animation["samplers"]]
    assert max(ends) == pytest.approx(scene.duration)
    moments = [(frame, scene.times[frame]) for frame in (0, 77, 200, scene.frames - 1)]
    for part in scene.parts:
        size = max(np.ptp(mesh(part.body(f)).vertices, axis=0).max() for f, _ in moments)
        for frame, time in moments + [(0, scene.duration)] * scene.repeats:
            assert player.miss(part, frame, time) < (2e-3 * size if part.deforms else 2e-6)


def test_a_part_that_gains_corners_switches_between_meshes(tmp_path):
    def body(frame):
        corners = np.exp(2j * np.pi * np.arange(sides := 3 + frame // 100) / sides)
        return (Extrusion(Region(polygon(*corners * (1 + (frame / 360) ** 2))), 0, 1),)

    design, part = linkwright.solve("evans"), Part("prism", body, "#ff0000")
    player = Player(replace(design, scene=replace(design.scene, parts=(part,))), tmp_path)
    for frame in (0, 50, 99, 100, 199, 200, 333, 359):
        assert player.miss(part, frame, design.scene.times[frame]) < 4e-3


def test_another_reader_finds_the_names_colours_and_outward_faces(tmp_path):
    name, design = "<b>=1+1 $x$ Ø µ 日本", linkwright.solve("evans")
    parts = (replace(design.scene.parts[0], name=name, colour="#ff8000"), *design.scene.parts[1:])
    player = Player(replace(design, name=name, scene=replace(design.scene, parts=parts)), tmp_path)
    assert player.root["name"] == name
    read = trimesh.load(player.path).geometry
    assert read[name].visual.material.baseColorFactor.tolist() == [255, 55, 0, 255]  # linear
    for part in parts:
        shell = read[part.name]
        assert (shell.vertex_normals[shell.faces[:, 0]] * shell.face_normals).sum(1).min() > 0.99
        assert trimesh.Trimesh(shell.vertices, shell.faces).is_volume

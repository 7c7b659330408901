"""The fine mesh of a torus seal, as it grows: python -m benchmarks.meshing"""

from functools import partial

import linkwright
from benchmarks.pairing import in_turn, print_table
from geometry.fabrication.print_bed import frozen
from geometry.formats.write.facets import faceted

SEALS = {
    "80 mm in 140 mm, the default": {},
    "400 mm in 700 mm": {"rod_diameter": 400},
    "2 m in 2.04 m": {"rod_diameter": 2000, "max_strain": 0.02},
    "2 m in 20 m, the largest": {"rod_diameter": 2000, "max_strain": 9},
}


def seal(inputs):
    parts = linkwright.solve("torus-seal", **inputs).scene.parts
    return frozen(next(part for part in parts if part.name == "seal"), 0)


if __name__ == "__main__":
    jobs = [partial(faceted, seal(inputs)) for inputs in SEALS.values()]
    times, counts = in_turn(7, *jobs), [len(job().triangles) for job in jobs]
    rows = [
        [name, f"{count:,}", 1000 * time, (time / count) / (times[0] / counts[0])]
        for name, count, time in zip(SEALS, counts, times, strict=True)
    ]
    headings = ["rod and bore", "triangles", "ms", "time a triangle ÷ the default's"]
    print_table("Meshing (target: ratio under 1.5)", headings, rows)

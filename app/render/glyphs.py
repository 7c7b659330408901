"""The outlines and widths of text, in the program's typeface and its fallbacks."""

import base64
import io
from functools import lru_cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as AggPath
from matplotlib.textpath import text_to_path

from app.render.paper import lettering
from app.render.theme import FALLBACK_FONT, FALLBACK_FONT_FILE, FONT, FONT_FILES


@lru_cache(maxsize=256)
def outline(text: str) -> AggPath:
    """A text of unit size, centred on the origin."""
    with lettering():
        vertices, codes = text_to_path.get_text_path(FontProperties(), text)
    points = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return AggPath(points - [points[:, 0].max(initial=0) / 2, 0.35], codes)


@lru_cache(maxsize=1024)
def text_width(text: str) -> float:
    """At unit size. Call it within `lettering`."""
    return float(text_to_path.get_text_width_height_descent(text, FontProperties(size=1), False)[0])


def shortened(text: str, width: float) -> str:
    """The text, or as much of it with an ellipsis as fits in `width` at unit size."""
    if text_width(text) <= width:
        return text
    kept = int(len(text) * width / text_width(text))
    while kept > 1 and text_width(f"{text[:kept]}…") > width:
        kept -= 1
    return f"{text[:kept]}…"


def with_typefaces(svg: str) -> str:
    """Matplotlib's SVG with the letters it uses embedded, since a viewer may lack the typefaces."""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    faces = {FONT: FONT_FILES[0], f"{FONT} Medium": FONT_FILES[1]}
    letters = set(map(ord, svg))
    with TTFont(FONT_FILES[0]) as usual:
        rare = letters - {*usual.getBestCmap(), *range(32)}
    rules = []
    for family, file in (faces | ({FALLBACK_FONT: FALLBACK_FONT_FILE} if rare else {})).items():
        cutter, data = subset.Subsetter(subset.Options(hinting=False)), io.BytesIO()
        cutter.options.drop_tables += ["FFTM", "meta", "GSUB", "GPOS"]
        cutter.populate(unicodes=letters if family in faces else rare)
        with TTFont(file) as font:
            cutter.subset(font)
            font.save(data)
        source = f"url(data:font/ttf;base64,{base64.b64encode(data.getvalue()).decode()})"
        rules.append(f"@font-face{{font-family:'{family}';src:{source}}}")
    # Editors ignore embedded letters. Arial is as narrow as ours, so the layout holds with it.
    svg = svg.replace(f"'{FONT}', 'DejaVu Sans'", f"'{FONT}', 'Arial', 'DejaVu Sans'")
    return svg.replace("</style>", f"{''.join(rules)}</style>", 1)

"""What a column's heading says: its name, under any usual synonym, and its unit."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

PIXEL = "px"
_UNITS = {
    "mm": "millimeter millimeters millimetre millimetres мм 毫米 ミリ",
    "cm": "centimeter centimeters centimetre centimetres см 厘米",
    "m": "meter meters metre metres м 米",
    "um": "μm micron microns micrometer micrometers micrometre micrometres мкм",
    "in": 'inch inches zoll pouces "',
    "ft": "foot feet",
    PIXEL: "pixel pixels pix pxl píxeles пикс",
    **dict.fromkeys(("km", "dm", "nm", "thou", "mrad"), ""),
    "turn": "turns rev revs revolutions",
    "deg": "° degs degree degrees degré degrés grados gradi град 度",
    "Grad": "grad",  # in a heading it is the German for degrees, and is read so with a note
    "rad": "rads radian radians рад 弧度",
    "s": "sec secs second seconds sek с сек 秒",  # noqa: RUF001
    "ms": "msec millisecond milliseconds millis мс",
    "us": "μs usec microsecond microseconds micros мкс",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in (unit, *words.split())}

_SYNONYMS = {
    "x": "px xs tx х",  # noqa: RUF001
    "y": "py ys ty у",  # noqa: RUF001
    "z": "pz zs tz",
    "time": "t times timestamp elapsed elapsedtime zeit temps tiempo tempo время 時間 时间 시간",
    "angle": "theta phi psi alpha θ φ ψ α ang angles rotation rot orientation heading "
    "bodyangle winkel ángulo angulo ângulo angolo угол 角度 각도",
    "input": "in inputangle anglein thetain phiin inangle theta2 θ2 crank crankangle driver "
    "eingang antrieb entrée entrada вход 入力 入力角 输入",
    "output": "out outputangle angleout thetaout phiout outangle theta4 θ4 rocker rockerangle "
    "follower followerangle ausgang abtrieb sortie salida выход 出力 出力角 输出",
    "position": "pos s distance length travel weg",
    "ratio": "speedratio gearratio transmissionratio übersetzung",
    "depth": "distance drop tiefe",
    "thickness": "thick dicke",
    **{f"r{axis}": f"rotvec{axis}" for axis in "xyz"},
    **{f"q{axis}": f"q{n} quat{axis} quaternion{axis}" for n, axis in enumerate("wxyz")},
    "phi": "φ",
    "theta": "θ",
    "psi": "ψ",
}
_LOOSE = {"angle": "a yaw rz beta gamma", "input": "x", "output": "y", "thickness": "t h"}
"""Names that often mean the column, but may mean something else."""
_FILLER_WORDS = """pos position coord coords coordinate coordinates koordinate value values axis
    point location target measured wanted desired 座標 坐标"""
_FILLERS = frozenset(_FILLER_WORDS.split())
_KNOWN = {word for name, words in _SYNONYMS.items() for word in (name, *words.split())}
_KNOWN |= {"roll", "pitch", "yaw", *(f"r{row}{column}" for row in "123" for column in "123")}
_FOREIGN = frozenset(word for word in (*_KNOWN, *_UNIT_OF, *_FILLERS) if not word.isascii())

_BRACKETED = re.compile(r"(.*?)[\[({<]([^\[({<]*)[\])}>]\W*")
_WORD = re.compile(r'座標|坐标|[^\W_座坐]+|[°"]')
_GLUED_UNIT = re.compile(r"(?i)^([xyz]|angle|theta|time)([mc]m|in|deg|rad|ms|px|pix|pixels?)$")
_PIXEL_FIRST = re.compile(r"(?i)^(?:pixels?|pix|px)[ _.]?([xy])$")
_LONGEST = 120


class Match(IntEnum):
    """How well a heading names a column."""

    NONE = 0
    LOOSE = 1
    SYNONYM = 2
    NAME = 3


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]
    """In lower case, without a unit in brackets."""
    bracketed: str

    @property
    def is_known(self) -> bool:
        """Whether it names a column of any table."""
        return any(key in _KNOWN for key, _ in self._readings())

    @property
    def unit(self) -> str:
        return self._readings()[-1][1]

    def match(self, name: str) -> tuple[Match, str]:
        """How well it names this column, and the unit that it then states."""
        for key, unit in self._readings():
            if key == name:  # a calibrated column beside one of pixels is the better
                return Match.SYNONYM if unit == PIXEL else Match.NAME, unit
            if key in _SYNONYMS.get(name, "").split():
                return Match.SYNONYM, unit
        if name == "time" and len(key) > 1 and _UNIT_OF.get(key) in ("s", "ms", "us"):
            return Match.LOOSE, unit or _UNIT_OF[key]  # a logger's "millis"
        near = (name, f"t{name}", f"p{name}") if name in ("x", "y", "z") else (name,)
        loose = any(word.rstrip("0123456789") in near for word in self.words)
        loose = loose or key in _LOOSE.get(name, "").split()
        return Match.LOOSE if loose else Match.NONE, unit

    def _readings(self) -> list[tuple[str, str]]:
        """Names with their units, since the last word of theta_in is none and that of x_in is."""
        readings = [(self.words, self.bracketed)]
        if len(self.words) > 1 and not self.bracketed and self.words[-1] in _UNIT_OF:
            rest = self.words[:-1]
            rest = rest[:-1] if len(rest) > 1 and rest[-1] in ("in", "en") else rest
            if self.words[-1] != PIXEL or {*rest} & {*"xyuv"}:  # foot_px is a position's x
                readings.append((rest, _UNIT_OF[self.words[-1]]))
        return [
            ("".join([word for word in words if word not in _FILLERS] or words), unit)
            for words, unit in readings
        ]


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    text, unit = text[:_LONGEST], ""
    if found := _BRACKETED.fullmatch(text):
        text, unit = (found[1], standard_unit(found[2])) if found[1] else (found[2], "")
        unit = "" if unit.lower() in _FILLERS else unit
    text = _PIXEL_FIRST.sub(r"\1 px", _GLUED_UNIT.sub(r"\1 \2", text))
    return Heading(tuple(_WORD.findall(re.sub("(?<=[a-z])(?=[XYZ])", " ", text).lower())), unit)


def standard_unit(text: str) -> str:
    """A unit as `geometry.base.units` spells it, or "" for a dash."""
    text = text.strip("[]()-. ")
    text = text.removeprefix("in ")
    return _UNIT_OF.get(text.lower(), text)


def is_usual_unit(text: str) -> bool:
    return standard_unit(text) in _UNITS


def known_words(text: str) -> int:
    """How many names and units outside ASCII there are. One letter alone proves little."""
    words = re.findall(r"[^\W\d_a-z]+|\w+", text.lower()) + re.findall(r"[^\W_]+", text.lower())
    return sum(len(word) > 1 or word in "θφψ度秒" for word in set(words) & _FOREIGN)

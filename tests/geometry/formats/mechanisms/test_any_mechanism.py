"""What holds for every format: telling them apart, round trips, damage and limits."""

import base64
import io
import json
import random
import re

import pytest
import yaml
from PIL import Image

import linkwright
from geometry.base.errors import InputError
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.formats.read.curves import read_curves
from geometry.formats.read.mechanisms import is_mechanism
from geometry.formats.read.source import Source
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.linkage import Linkage
from synthesis.core.registry import TOOLS
from tests import mechanism_files as files
from tests.capped import capped_errors
from tests.geometry.formats.damage import mutations
from tests.mechanism_files import DOT, FOUR_BAR, database, read, slider_crank

OURS = dump_linkage(read(FOUR_BAR)[0])
SAMPLES = {
    "json": json.dumps(OURS).encode(),
    "linkage2": slider_crank(
        *(files.link(3, 0, gear=True), files.link(4, 3, gear=True)),
        files.ratio("gears", (3, 1), (4, 2)),
    ).encode(),
    "expression": FOUR_BAR.encode(),
    "yaml": yaml.safe_dump({"mechanism": FOUR_BAR, "input": [[0, 1]]}).encode(),
    "database": database({"mechanism": FOUR_BAR, "inputsdata": ((0, 1),)}),
    "pmks": b"mech=ground a R 0 0 0 ffft|a b R 0 10|ground b RP 24 0 0|a c G -4 0|c ground R -6 0",
    "pmks json": files.pmks_json(
        ("ground a", "R", 0), ("a b", "R", 10j), ("ground b", "RP", 24, 0.1), DrivingIndex=0
    ).encode(),
    "pmks+": files.pmks_plus(files.PLUS_JOINTS, files.PLUS_LINKS).encode(),
    "motiongen": files.motiongen(*files.MOTIONGEN_FOUR_BAR).encode(),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_the_linkage_tool_solves_each_kind_whatever_its_name(kind, tmp_path):
    (path := tmp_path / "mechanism.dat").write_bytes(SAMPLES[kind])
    assert is_mechanism(Source.open(path))
    assert TOOLS["linkage"].solve_given({"linkage": str(path)}).figures


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n0,0\n1,2\n3,4",
        "name,kind,x,y\n0,R,1,2\n1,P,3,4\n2,R,5,6",
        '<svg><a href="?mech=ground a R 0 0"/></svg>',
        "0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF",
        json.dumps({"designs": [{"inputs": {"linkage": OURS}}]}),
        "",
    ],
)
def test_tables_drawings_and_projects_are_not_mechanisms(text):
    assert not is_mechanism(Source.pasted(text))


def _written(kind, points, bodies):
    """Pins at `points` in mm. Body 0 is the ground."""
    names = [
        [f"L{n}" if n else "ground" for n, held in enumerate(bodies) if j in held]
        for j in range(len(points))
    ]
    pins = list(zip(points, names, strict=True))
    if kind == "linkage2":
        joints = (files.connector(j, p / DOT, anchor=j in bodies[0]) for j, p in enumerate(points))
        return files.linkage2(*joints, *(files.link(n, *held) for n, held in enumerate(bodies)))
    if kind == "pmks":
        return "\n".join(f"{' '.join(links)},R,{p.real},{p.imag}" for p, links in pins)
    rows = (f"J[R, P[{p.real:.17e}, {p.imag:+}], L[{', '.join(links)}]]" for p, links in pins)
    text = f"M[{', '.join(rows)}]"
    if kind == "yaml":
        return yaml.safe_dump({"mechanism": text, "input": [[0, 2]]})
    return database({"mechanism": text, "inputsdata": ((0, 2),)}) if kind == "database" else text


@pytest.mark.parametrize("kind", ["linkage2", "expression", "yaml", "database", "pmks"])
def test_generated_linkages_come_back_with_their_joints_and_links(kind):
    for seed in range(8):
        chance, bodies = random.Random(seed), [[0, 1], [0, 2]]
        for joint in range(3, count := chance.randint(4, 9)):
            bodies += [[other, joint] for other in (joint - 1, chance.randrange(min(joint - 1, 2)))]
        points = [complex(chance.uniform(-99, 99), chance.uniform(-99, 99)) for _ in range(count)]
        linkage, _ = read(_written(kind, points, bodies))
        order = list(linkage.joints)
        assert [1000 * point for point in linkage.joints.values()] == pytest.approx(points)
        found = [sorted(map(order.index, body.points)) for body in linkage.bodies.values()]
        assert sorted(found) == sorted(bodies)


def test_generated_json_comes_back_exactly():
    for seed in range(30):
        chance = random.Random(seed)
        names = [f"{chance.choice('é<&軸')}{n}" for n in range(chance.randint(4, 12))]
        a, b, c, d = chance.sample(names, 4)
        linkage = Linkage.of(
            {name: complex(chance.gauss(0, 1), chance.gauss(0, 1)) for name in names},
            (a, b),
            {f"link {n}": tuple(chance.sample(names, chance.randint(2, 4))) for n in range(5)},
            (
                chance.choice([Motor, Actuator])(a, c, (-chance.random(), 1), chance.uniform(1, 9)),
                Slider(d, (a, b)),
                Coupling((a, c), (b, d), chance.uniform(-9, -1)),
            ),
            (d, c),
        )
        text = json.dumps(dump_linkage(linkage, exact=True), ensure_ascii=False)
        assert read(text.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"])))[0] == linkage


def with_awkward_numbers(raw, count):
    chance, numbers = random.Random(1), list(re.finditer(rb"-?[\d.]+", raw))
    for number in chance.choices(numbers, k=count):
        new = chance.choice([b"0", b"1", b"2", b"-1", b"1e-300", b"1e-9", b"1e9", b"nan"])
        yield raw[: number.start()] + new + raw[number.end() :]


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_mutated_file_gives_a_linkage_that_saves_or_a_refusal(kind):
    outcomes = set()
    for raw in (*mutations(SAMPLES[kind], 60), *with_awkward_numbers(SAMPLES[kind], 25)):
        try:
            linkage, notes = read(raw)
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert load_linkage(dump_linkage(linkage, exact=True)) == linkage
            assert notes.replace("\n", "").isprintable()
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("key", "item", "number", "fine", "too_far"),
    [
        ("springs", {"joints": ["P0", "P2"], "free_length": 10}, "stiffness", 1e6, 2e6),
        ("drivers", {"pivot": "P0", "joint": "P1"}, "speed", 1e-5, 2e-6),
    ],
)
def test_json_in_mm_is_refused_where_a_project_in_si_would_be(key, item, number, fine, too_far):
    linkage = load_linkage(OURS | {key: [item | {number: fine}]})
    assert load_linkage(dump_linkage(linkage, exact=True)) == linkage
    with pytest.raises(InputError, match=number):
        load_linkage(OURS | {key: [item | {number: too_far}]})


def _with_picture(picture):
    backdrop = {"picture": base64.b64encode(picture).decode(), "centre": [0, 0], "width": 1}
    return json.dumps(OURS | {"backdrop": backdrop})


def _picture(kind):
    Image.new("L", (8, 8)).save(stored := io.BytesIO(), kind)
    return stored.getvalue()


@pytest.mark.parametrize(
    ("kind", "size"), [("PNG", b"\0\0\0\x08" * 2), ("JPEG", b"\0\x08\0\x08\x01")]
)
def test_a_backdrop_is_limited_by_the_size_in_its_header(kind, size):
    assert read(_with_picture(_picture(kind)))[0].backdrop.picture == _picture(kind)
    with pytest.raises(InputError, match="25 megapixels"):
        read(_with_picture(_picture(kind).replace(size, size.replace(b"\0\x08", b"\x7f\0"), 1)))


def test_a_backdrop_that_could_name_other_files_is_refused():
    with pytest.raises(InputError, match="PNG or a JPEG"):
        read(_with_picture(b'<svg><image href="other.png"/></svg>'))


@pytest.mark.parametrize("kind", ["json", "linkage2", "expression", "yaml"])
def test_text_may_be_pasted_with_its_code_fence(kind):
    assert read(b"```text\n" + SAMPLES[kind] + b"\n```\n")[0] == read(SAMPLES[kind])[0]


@pytest.mark.parametrize("name", ["walker.linkage2", "walker.txt"])
def test_an_empty_file_is_called_empty(tmp_path, name):
    (path := tmp_path / name).write_text("\n")
    for opening in (linkwright.load, lambda path: linkwright.solve("linkage", linkage=path)):
        with pytest.raises(InputError, match=f"{name}' is empty"):
            opening(path)


@pytest.mark.parametrize(
    ("name", "content", "program"),
    [
        ("press.SAM", b"1 2 3\n4 5 6\n", "SAM"),
        ("leg.txt", b"\xb1\xb2\xb3SolveSpaceREVa\n\nGroup.h.v=00000001\n", "SolveSpace"),
        ("door.wm2d", b"\0\1\2", "Working Model"),
        ("slider.gim", b"\0\1\2", "GIM"),
        ("walker.phz", b"PK\3\4" + bytes(40), "Algodoo"),
        ("rocker.zip", b"PK\3\4" + bytes(26) + b"geogebra.xml", "GeoGebra"),
        ("frame.SLDASM", b"\xd0\xcf\x11\xe0" + bytes(40), "SolidWorks"),
        ("crank", b"ISO-10303-21;\nHEADER;\n", "STEP"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_programs_file_is_refused_by_its_name_everywhere(tmp_path, name, content, program):
    (path := tmp_path / name).write_bytes(content)
    for opening in (
        linkwright.load,
        lambda path: linkwright.solve("linkage", linkage=path),
        lambda path: read_curves(Source.open(path)),
    ):
        with pytest.raises(InputError, match=f"is an? {program} .*does not read"):
            opening(path)


@pytest.mark.parametrize(
    ("content", "answers", "size"),
    [
        (json.dumps(OURS | {"units": "si"}), {}, "154 m across, which is implausibly large"),
        (FOUR_BAR, {"units": "ft"}, "47 m across, which is implausibly large"),
        ("ground a R 0 0\na R 0.03 0.04", {}, "0.05 mm across, which is implausibly small"),
    ],
    ids=["json", "pyslvs", "pmks"],
)
def test_an_implausible_size_is_pointed_out(content, answers, size):
    assert size in read(content, **answers)[1]


def test_a_unit_is_suggested_only_if_it_makes_the_size_plausible():
    assert "small. To choose, add #units=m " in read("ground a R 0 0\na R 0.03 0.04", units="mm")[1]
    notes = read("ground a R 0 0\na R 9000 0", units="mm")[1]
    assert "implausibly large. Check its scale." in notes and "#units" not in notes


def test_json_without_a_unit_is_told_of_mm_if_its_size_suggests_metres():
    in_metres = dump_linkage(read(FOUR_BAR)[0], exact=True)
    del in_metres["units"]
    _, notes = read(json.dumps(in_metres))
    assert "0.154 mm across" in notes and "so mm was taken" in notes
    assert not read(json.dumps(OURS))[1]


def test_a_file_of_no_known_kind_is_named(tmp_path):
    (path := tmp_path / "notes.txt").write_text("nothing of the kind")
    with pytest.raises(InputError, match=r"notes\.txt.*holds no linkage"):
        TOOLS["linkage"].solve_given({"linkage": str(path)})


_ENDLESS = (
    "CREATE VIEW commitmodel AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i+1 FROM n) "
)
_TOO_MUCH = {
    "linkage2('<a>' * 100 + '</a>' * 100)": "64 levels",
    "linkage2(*(anchor(n, n) for n in range(99)), *[link(0, *range(99))] * 99)": "5,000 holes",
    "json.dumps(bare | {'links': {n: ['a'] * 99 for n in range(99)}})": "5,000 holes",
    "linkage2('<a/>' * 300_000)": "200,000 XML tags",
    "linkage2(*(connector(n, n) for n in range(501)))": "500 joints",
    "linkage2(anchor(0, 0), *(link(n, 0) for n in range(1001)))": "1,000 links",
    "'<linkage2 a=\"' + '\" x' * 10**5": "damaged",
    """'<!DOCTYPE a [<!ENTITY e0 "x">' + ''.join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 9}">' """
    "for n in range(20)) + ']><linkage2>&e20;</linkage2>'": "DOCTYPE",
    "'pyslvs_ver: 1\\na: ' + '[' * 10**6": "64 levels",
    "'pyslvs_ver: &a0 [1]\\n' + "
    "''.join(f'k{n}: &a{n + 1} [*a{n}, *a{n}]\\n' for n in range(60))": "500,000 values",
    "'M[' + 'J[R, P[0, 0], L[a]],' * 501 + ']'": "500 joints",
    "'M[' + '#[' * 600_000": "1,000,000 characters",
    "'ground a R 0 0\\n' * 501": "500 joints",
    "database({'mechanism': __import__('zlib').compress(bytes(9_000_000), 1)})": "once unpacked",
    f"database(script={_ENDLESS + 'SELECT max(i) AS mechanism FROM n'!r})": "not a project",
    """'{"joints": ' + '[' * 10**6""": "64 deep",
    """'{"joints": [' + '[],' * 2_600_000""": "5,000,000 values",
    "json.dumps({'joints': {n: [0, 0] for n in range(501)}})": "joints, there are more than 500",
    "json.dumps(bare | {'links': {n: [] for n in range(1001)}})": "there are more than 1,000",
    "json.dumps(bare | {'ground': ['a'] * 10**5})": "at most 1000",
    "json.dumps(bare | {'backdrop': {'picture': 'A' * 27 * 10**6}})": "20 MB",
}


@pytest.mark.slow
def test_each_limit_refuses_within_the_caps_and_is_named():
    start = (
        "import json; from tests.mechanism_files import *; "
        "bare = {'joints': {}, 'ground': [], 'links': {}}"
    )
    errors = capped_errors(f"{start}; read({content})" for content in _TOO_MUCH)
    for error, limit in zip(errors, _TOO_MUCH.values(), strict=True):
        assert limit in error

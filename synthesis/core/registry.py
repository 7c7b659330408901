"""Every tool, in the order of the start page."""

from geometry.base.errors import InputError
from geometry.base.text import suggestion
from synthesis.core.tool import Tool

_START = "Draw it, or state its motion"
_LINKAGES = "Special linkages"
_DRIVES = "Belts and flywheels"
_ELEMENTS = "Seals and cams"
_STUDIES = "Machine studies"

TOOLS = {
    tool.name: tool
    for tool in (
        Tool(
            "linkage",
            "Draw a linkage",
            "Sketch any planar linkage and see it move, with speeds and forces.",
            _START,
            "synthesis.linkages.drawn.tool",
            opens_with={"linkage": {"joints": {}, "ground": [], "links": {}}},
        ),
        Tool(
            "path",
            "Follow a curve",
            "Sketch a curve, and get ranked linkages that trace it.",
            _START,
            "synthesis.linkages.path.tool",
            kernels="synthesis.linkages.path",
        ),
        Tool(
            "motion",
            "Guide through poses",
            "Place a body's poses, and get linkages that carry it.",
            _START,
            "synthesis.linkages.motion.tool",
        ),
        Tool(
            "function",
            "Generate a function",
            "Make an output angle follow a formula or a table.",
            _START,
            "synthesis.linkages.function.tool",
        ),
        Tool(
            "recuperator",
            "Flywheel recuperator",
            "Swing a load from rest to rest, with no shock and no brake.",
            _LINKAGES,
            "synthesis.drives.recuperator.tool",
            opens_with={"mode": "synthesis"},
        ),
        Tool(
            "evans",
            "Evans straight line",
            "Guide a point along a nearly straight stroke, with pins alone.",
            _LINKAGES,
            "synthesis.linkages.evans.tool",
        ),
        Tool(
            "inversor",
            "Inverting eight-bar",
            "Turn any coupler curve into its exact inverse in a circle.",
            _LINKAGES,
            "synthesis.linkages.inversor",
        ),
        Tool(
            "conic",
            "Conic tracer",
            "Draw an exact ellipse, hyperbola or straight line.",
            _LINKAGES,
            "synthesis.linkages.conic",
        ),
        Tool(
            "spatial-dyad",
            "Spatial dyad",
            "Guide a body through poses in space, on skewed hinges.",
            _LINKAGES,
            "synthesis.linkages.spatial_dyad.tool",
        ),
        Tool(
            "descent-belt",
            "Descent belt",
            "Lower a load fast and land it softly, with a flywheel and no brake.",
            _DRIVES,
            "synthesis.drives.descent_belt.tool",
        ),
        Tool(
            "belt-variator",
            "Belt variator",
            "Vary a speed ratio by winding one belt from reel to reel.",
            _DRIVES,
            "synthesis.drives.belt_variator.tool",
        ),
        Tool(
            "oscillator",
            "Inertia oscillator",
            "Keep two inertias swinging, with a motor for the losses alone.",
            _DRIVES,
            "synthesis.drives.oscillator.tool",
        ),
        Tool(
            "wound-flywheel",
            "Wound flywheel",
            "Store the most energy in a wound rim, held tight by ballast.",
            _DRIVES,
            "synthesis.drives.wound_flywheel.tool",
        ),
        Tool(
            "torus-seal",
            "Torus seal",
            "Seal a rod with a torus that rolls and never slides.",
            _ELEMENTS,
            "synthesis.elements.torus_seal.tool",
        ),
        Tool(
            "unloader-cam",
            "Unloader cam",
            "Cancel a rocking link's inertia torque at every speed.",
            _ELEMENTS,
            "synthesis.elements.unloader_cam.tool",
        ),
        Tool(
            "drum-suspension",
            "Drum suspension",
            "How far an unbalanced drum on springs moves, and the force on its cabinet.",
            _STUDIES,
            "synthesis.studies.drum_suspension.tool",
        ),
        Tool(
            "liquid-balancer",
            "Liquid balancer",
            "The speeds at which a ring of liquid cuts a rotor's unbalance.",
            _STUDIES,
            "synthesis.studies.liquid_balancer.tool",
        ),
        Tool(
            "bearing-frequencies",
            "Bearing frequencies",
            "Fault frequencies, cage slip, and the speeds that meet a resonance.",
            _STUDIES,
            "synthesis.studies.bearing_frequencies.tool",
        ),
        Tool(
            "spindle",
            "Spindle",
            "Nose stiffness, modes and response, on rolling or hydrostatic bearings.",
            _STUDIES,
            "synthesis.studies.spindle.tool",
        ),
        Tool(
            "magnetic-bearing",
            "Magnetic bearing",
            "The gains that hold a levitated rotor in its gap, and their current.",
            _STUDIES,
            "synthesis.studies.magnetic_bearing.tool",
        ),
        Tool(
            "turning-stability",
            "Turning stability",
            "The deepest quiet cut, with speed modulation or an added mass.",
            _STUDIES,
            "synthesis.studies.turning_stability.tool",
        ),
        Tool(
            "hydraulic-drive",
            "Hydraulic drive",
            "How a ram rings on its oil, and how soon it settles.",
            _STUDIES,
            "synthesis.studies.hydraulic_drive.tool",
        ),
        Tool(
            "plunger-pair",
            "Plunger pair",
            "The oil film, leakage and friction that a clearance gives.",
            _STUDIES,
            "synthesis.studies.plunger_pair.tool",
        ),
        Tool(
            "ring-down",
            "Ring-down",
            "The frequency and decrement in a measured record.",
            _STUDIES,
            "synthesis.studies.ring_down.tool",
        ),
    )
}


def find_tool(name: str) -> Tool:
    if tool := TOOLS.get(name.lower().replace("_", "-")):
        return tool
    raise InputError(f"There is no tool '{name}'." + suggestion(name, TOOLS))

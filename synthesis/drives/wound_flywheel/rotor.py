"""The flywheel at real size, from the inputs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import LENGTH, MODULUS, NUMBER, STRESS
from synthesis.drives.wound_flywheel.inputs import (
    MOST_ANISOTROPY,
    RADII,
    STORED_ENERGY,
    Mode,
    Sizing,
    Winding,
    WoundFlywheelInputs,
)
from synthesis.drives.wound_flywheel.materials import (
    BALLAST_DENSITIES,
    STOCKS,
    WIRE_FILL,
    Stock,
    layered_moduli,
    softest_binder,
    wire_anisotropy,
)
from synthesis.drives.wound_flywheel.rim import Rim

_THINNEST_BALLAST = 1e-3
_MOST_STRAIN = 0.1
_SLACK = 1 + 1e-9


@dataclass(frozen=True)
class Layup:
    """The winding as a continuous material, with its gaps or binder."""

    stock: Stock
    thickness: float
    """Of the wire or strip."""
    pitch: float
    """From one layer to the next."""
    density: float
    hoop_modulus: float

    @property
    def stress_gain(self) -> float:
        """The stress in the wire or strip over the winding's mean hoop stress."""
        return self.stock.modulus / self.hoop_modulus


@dataclass(frozen=True)
class Rotor:
    """A flywheel at its top speed."""

    rim: Rim
    layup: Layup
    winding_ratio: float
    bore_ratio: float
    ballast_ratio: float
    peak_hoop: float
    outer_radius: float
    width: float

    @cached_property
    def unit_stress(self) -> float:
        """Density x (speed x outer radius)^2, in which the Rim gives its stresses."""
        return self.peak_hoop / float(self.rim.hoop(self.winding_ratio))

    def across_winding(self, count: int) -> Floats:
        """Radii at equal steps from the inside out."""
        return self.outer_radius * np.linspace(self.winding_ratio, 1, count)

    def hoop(self, radii: Floats) -> Floats:
        return self.unit_stress * self.rim.hoop(radii / self.outer_radius)

    def radial(self, radii: Floats) -> Floats:
        return self.unit_stress * self.rim.radial(radii / self.outer_radius)

    def radial_without_ballast(self, radii: Floats) -> Floats:
        shares = radii / self.outer_radius
        return self.unit_stress * self.rim.radial_without_ballast(shares, self.winding_ratio)

    def growth(self, radii: Floats) -> Floats:
        """How far the winding moves outwards between rest and top speed."""
        stress = self.hoop(radii) - self.rim.poisson * self.radial(radii)
        return radii * stress / self.layup.hoop_modulus

    @property
    def winding_radius(self) -> float:
        return self.winding_ratio * self.outer_radius

    @property
    def bore_radius(self) -> float:
        return self.bore_ratio * self.outer_radius

    @property
    def ballast_pressure(self) -> float:
        return -self.unit_stress * float(self.rim.radial(self.winding_ratio))

    @property
    def mean_pressure(self) -> float:
        """Between the layers, at the middles of 64 rings of equal thickness."""
        return -float(self.radial(self.across_winding(129)[1::2]).mean())

    @property
    def ballast_density(self) -> float:
        return self.ballast_ratio * self.layup.density

    @property
    def efficiency(self) -> float:
        return float(self.rim.efficiency(self.winding_ratio, self.bore_ratio, self.ballast_ratio))

    @property
    def swept_volume(self) -> float:
        return math.pi * self.outer_radius**2 * self.width

    @property
    def energy(self) -> float:
        return self.efficiency * self.peak_hoop * self.swept_volume

    @property
    def top_speed(self) -> float:
        return math.sqrt(self.unit_stress / self.layup.density) / self.outer_radius

    @property
    def winding_volume(self) -> float:
        return self.swept_volume * (1 - self.winding_ratio**2)

    @property
    def winding_mass(self) -> float:
        return self.layup.density * self.winding_volume

    @property
    def ballast_mass(self) -> float:
        share = self.winding_ratio**2 - self.bore_ratio**2
        return self.ballast_density * self.swept_volume * share

    @property
    def layers(self) -> float:
        return (self.outer_radius - self.winding_radius) / self.layup.pitch

    @property
    def bending_stress(self) -> float:
        """In straight wire or strip, once it is bent round the innermost layer."""
        thickness = self.layup.thickness
        return self.layup.stock.modulus * thickness / (2 * self.winding_radius + thickness)


def thickness_input(inputs: WoundFlywheelInputs) -> str:
    return "wire_diameter" if inputs.winding is Winding.WIRE else "strip_thickness"


def build_rotor(inputs: WoundFlywheelInputs) -> Rotor:
    most_bore = inputs.winding_ratio - _THINNEST_BALLAST
    if inputs.mode is Mode.ANALYSIS and inputs.bore_ratio > most_bore * _SLACK:
        raise InputError.of(
            ("bore_ratio", "winding_ratio"),
            "the ballast lies between the bore and the winding, so with a "
            + named("winding_ratio")
            + f" of {NUMBER.show(inputs.winding_ratio)} it must be at most "
            f"{NUMBER.at_most(most_bore)}.",
        )
    layup = _layup(inputs)
    if inputs.anisotropy is not None:
        rotor = _proportioned(inputs, layup, inputs.anisotropy)
    elif inputs.winding is Winding.WIRE:
        rotor = _wire_rotor(inputs, layup)
    else:
        rotor = _proportioned(inputs, layup, _strip_anisotropy(inputs, layup.stock))
    if inputs.sizing is Sizing.ENERGY:
        rotor = _sized(rotor, inputs.energy)
    _check_room(inputs, rotor)
    return rotor


def _layup(inputs: WoundFlywheelInputs) -> Layup:
    given = {name: getattr(inputs, name) for name in ("density", "strength", "modulus")}
    stock = replace(STOCKS[inputs.material], **{k: v for k, v in given.items() if v is not None})
    if stock.strength > _MOST_STRAIN * stock.modulus * _SLACK:
        raise InputError.of(
            ("strength", "modulus"),
            "the winding would stretch by more than a tenth, which is beyond linear elasticity. "
            f"Use at most {STRESS.at_most(_MOST_STRAIN * stock.modulus)}, or a modulus of at "
            f"least {MODULUS.at_least(stock.strength / _MOST_STRAIN)}.",
        )
    if inputs.winding is Winding.WIRE:
        size = inputs.wire_diameter
        return Layup(stock, size, size, WIRE_FILL * stock.density, WIRE_FILL * stock.modulus)
    share, size = _binder_share(inputs), inputs.strip_thickness
    density = (1 - share) * stock.density + share * inputs.binder_density
    hoop_modulus, _ = layered_moduli(stock, share, inputs.binder_modulus)
    return Layup(stock, size, size / (1 - share), density, hoop_modulus)


def _binder_share(inputs: WoundFlywheelInputs) -> float:
    return inputs.binder_share if inputs.winding is Winding.BONDED else 0.0


def _strip_anisotropy(inputs: WoundFlywheelInputs, stock: Stock) -> float:
    hoop, radial = layered_moduli(stock, _binder_share(inputs), inputs.binder_modulus)
    anisotropy = math.sqrt(hoop / radial)
    if anisotropy > MOST_ANISOTROPY * _SLACK:
        least = softest_binder(stock, inputs.binder_share, MOST_ANISOTROPY)
        raise InputError.of(
            ("binder_modulus", "binder_share"),
            f"so soft a binder gives an anisotropy of {anisotropy:.4g}, and the limit is "
            f"{MOST_ANISOTROPY:g}. It must be at least {MODULUS.at_least(least)}.",
        )
    return anisotropy


def _proportioned(inputs: WoundFlywheelInputs, layup: Layup, anisotropy: float) -> Rotor:
    rim = Rim(anisotropy, inputs.poisson)
    if inputs.mode is Mode.ANALYSIS:
        x, r = inputs.winding_ratio, inputs.bore_ratio
        ratio = float(rim.ballast_ratio(x, r))
    else:
        ratio = inputs.ballast_ratio or BALLAST_DENSITIES[inputs.ballast] / layup.density
        x, r = (float(best[0]) for best in rim.optimum(np.array([ratio]), inputs.min_bore_ratio))
    peak_hoop = layup.stock.strength / inputs.safety_factor / layup.stress_gain
    return Rotor(rim, layup, x, r, ratio, peak_hoop, inputs.outer_radius, inputs.width)


def _wire_rotor(inputs: WoundFlywheelInputs, layup: Layup) -> Rotor:
    """The rotor whose anisotropy agrees with the pressure between its own turns.

    The pressure enters under a logarithm and a root, so a few rounds settle it.
    """
    anisotropy = 2 / math.sqrt(layup.stock.crosswise)
    for _ in range(20):
        rotor = _proportioned(inputs, layup, anisotropy)
        anisotropy = wire_anisotropy(layup.stock, rotor.mean_pressure)
        if math.isclose(anisotropy, rotor.rim.anisotropy, rel_tol=1e-7):
            break
    return rotor


def _sized(rotor: Rotor, energy: float) -> Rotor:
    """Stresses depend on the tip speed alone, so the energy goes as the square of the radius."""
    least, most = (rotor.energy * (radius / rotor.outer_radius) ** 2 for radius in RADII)
    if not least / _SLACK <= energy <= most * _SLACK:
        advice = (
            f"at most {STORED_ENERGY.at_most(most)}, or a greater width"
            if energy > most
            else f"at least {STORED_ENERGY.at_least(least)}, or a smaller width"
        )
        raise NoSolutionError.of(
            ("energy", "width"),
            Message(
                "it needs an outer radius that is not from {} to {}. Use {}.",
                LENGTH.at_least(RADII[0]),
                LENGTH.at_most(RADII[1]),
                advice,
            ),
        )
    return replace(rotor, outer_radius=rotor.outer_radius * math.sqrt(energy / rotor.energy))


def _check_room(inputs: WoundFlywheelInputs, rotor: Rotor) -> None:
    name, thickness = thickness_input(inputs), rotor.layup.thickness
    most = thickness * rotor.layers
    if inputs.winding is Winding.WIRE:
        most = min(most, rotor.width)
    if thickness > most * _SLACK:
        raise InputError.of(
            name,
            Message(
                "not one turn fits in a winding {} thick and {} wide. It must be at most {}.",
                LENGTH.amount(rotor.outer_radius - rotor.winding_radius, 4),
                LENGTH.amount(rotor.width, 4),
                LENGTH.at_most(most),
            ),
        )

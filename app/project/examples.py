"""Ready-made linkages for the start page. Each is a file in resources/examples."""

from dataclasses import dataclass
from pathlib import Path

import resources


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    summary: str

    @property
    def file(self) -> Path:
        return resources.FOLDER / "examples" / f"{self.name}.json"


EXAMPLES = {
    example.name: example
    for example in (
        Example("jansen", "Jansen leg", "Theo Jansen's walking leg, with its long flat step."),
        Example("klann", "Klann leg", "A six-bar leg that lifts its foot high."),
        Example("chebyshev", "Chebyshev line", "Crossed rockers guide a point nearly straight."),
        Example("hoecken", "Hoecken line", "A turning crank gives a steady, straight pass."),
        Example("watt", "Watt line", "Opposed rockers, as in beam engines and rear axles."),
        Example("roberts", "Roberts line", "A hanging triangle whose tip runs nearly straight."),
        Example("peaucellier", "Peaucellier cell", "An exactly straight line from pins alone."),
        Example("slider-crank", "Slider-crank", "Turning into sliding, as in a piston engine."),
        Example("whitworth", "Whitworth quick return", "A slow cutting stroke and a fast return."),
        Example("scissor-lift", "Scissor lift", "An actuator raises a level, loaded platform."),
        Example("toggle-clamp", "Toggle clamp", "Force multiplies as the links come into line."),
        Example("geared-five-bar", "Geared five-bar", "Two geared cranks draw a looping curve."),
    )
}

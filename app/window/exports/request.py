"""What the user has asked to export."""

from dataclasses import dataclass

from app.export.contents import CONTENTS, Content
from app.export.job import file_stem
from app.export.settings import Settings

_STEM_BYTES = 120
"""A file's name holds 255 bytes, and a further file adds its own label to the stem."""


def format_name(suffix: str) -> str:
    name = suffix.removeprefix(".")
    return name.upper() if len(name) <= 4 else name.title()


@dataclass(frozen=True)
class Request:
    content: Content
    suffix: str
    chosen: Settings
    """All that was chosen for the content, with what this format or view has no use for."""

    @property
    def names(self) -> list[str]:
        """The settings that count."""
        names, view = self.content.settings(self.suffix), self.chosen.view
        shown = {"camera": view.is_solid, "explode": view.is_solid, "plots": view.has_plots}
        return [name for name in names if "view" not in names or shown.get(name, True)]

    @property
    def settings(self) -> Settings:
        return Settings().replaced({name: getattr(self.chosen, name) for name in self.names})

    @property
    def flags(self) -> list[str]:
        """The same request on the command line."""
        fields = Settings.fields()
        texts = {name: fields[name].text(getattr(self.chosen, name)) for name in self.names}
        texts["content"] = self.content.name
        return [f"--{name.replace('_', '-')}={text}" for name, text in texts.items()]

    def file_name(self, design_name: str) -> str:
        """It names the content too, where another could be written in the same format."""
        stem = file_stem(design_name).encode(errors="ignore")[:_STEM_BYTES].decode(errors="ignore")
        shared = sum(self.suffix in content.formats for content in CONTENTS.values()) > 1
        return f"{stem}-{self.content.name}{self.suffix}" if shared else stem + self.suffix

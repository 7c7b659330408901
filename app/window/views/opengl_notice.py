"""What the 3D tab shows in place of the view, while OpenGL is being tried or if it is missing."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from app.render.opengl import Support
from app.window.widgets.look import arrange, label


class OpenGLNotice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("paper")
        self.title = label("Starting the 3D view…", "subtitle")
        self.words = label(wrap=True)
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for each in (self.title, self.words):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        arrange(self, None, self.title, self.words, None, margins=(60, 8, 60, 8), spacing=12)

    def explain(self, support: Support) -> None:
        exports = "every export" + " but 3D pictures and videos" * (not support.off_screen)
        self.title.setText("The 3D view needs OpenGL 3.2")
        self.words.setText(
            f"{support.reason}\n\n{support.remedy}\n\nThen start Linkwright again. "
            f"The sketch, the plots and {exports} work as usual."
        )

"""How a linkage is drawn with the mouse, apart from the widgets. No Qt here."""

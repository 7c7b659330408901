"""Parts that are cut from sheet: their outlines, the kerf, and how they lie on the stock."""

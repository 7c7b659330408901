"""The Evans straight-line four-bar (Shakhbazyan and Dzhagatspanyan, 1974)."""

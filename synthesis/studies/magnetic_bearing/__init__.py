"""A rotor held by two active magnetic bearings: how far it moves, and at what current."""

"""A ring of liquid that cuts a rotor's unbalance (Drach, Royzman, Tkachuk and Goroshko)."""

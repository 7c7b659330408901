"""An unbalanced drum in a tank on springs and dampers (Drach, Royzman, Tkachuk and Goroshko)."""

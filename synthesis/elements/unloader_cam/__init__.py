"""An inertia unloader for a cyclic mechanism (Georgievsky and Polyudov)."""

"""A wound flywheel that is held tight by ballast (Yudovskii, 1980)."""

"""The flywheel-lever recuperator (Yudovskii, 1985)."""

"""The recuperative inertia drive as an oscillator (Yudovskii, 1990)."""

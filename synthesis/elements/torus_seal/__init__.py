"""An everting elastic torus that seals a rod in a bore (Nguyen, Do and Dinh)."""

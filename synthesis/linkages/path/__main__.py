"""Compiles the search's kernels into their cache. The window runs this on its first start."""

from synthesis.linkages.path.precompilation import warm_up

warm_up()

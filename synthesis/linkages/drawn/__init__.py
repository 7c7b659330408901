"""Any planar linkage, drawn by hand or read from a file, with its velocities and forces."""

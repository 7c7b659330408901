"""Four-bars whose output angle follows a function of the input angle, and crank-rockers."""

"""What is read off a motion: measures, transmission and tolerances."""

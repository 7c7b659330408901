"""What is shown: parts in space and marks in a sketch, with their motion."""

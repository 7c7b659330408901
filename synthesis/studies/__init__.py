"""Machine studies: the drives, spindles and rotors around a mechanism."""

"""What all tools share: inputs, the Design, the registry, searches and sweeps."""

"""A link with two skewed hinges that guides a body through poses in space (Sarkisyan)."""

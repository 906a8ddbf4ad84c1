"""The confinement field of a wrapped section, from its shape."""

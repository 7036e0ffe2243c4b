"""Measurements of the ground around sites, in terms that no code owns. Arrays in, measurements out."""

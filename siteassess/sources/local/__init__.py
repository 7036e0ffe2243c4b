"""Layers from users' own files."""

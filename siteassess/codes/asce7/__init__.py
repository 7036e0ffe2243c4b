"""ASCE 7."""

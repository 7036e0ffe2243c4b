"""Formulas that several standards have in common."""

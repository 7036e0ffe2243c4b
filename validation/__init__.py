"""Regenerates the figures in docs/validation.md: python -m validation"""

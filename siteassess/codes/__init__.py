"""The wind codes, a package each. Numbers in, factors out."""

"""CP3 Chapter V Part 2."""

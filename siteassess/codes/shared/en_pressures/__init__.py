"""Section 7 of EN 1991-1-4, whose pressure coefficients SANS 10160-3 shares."""

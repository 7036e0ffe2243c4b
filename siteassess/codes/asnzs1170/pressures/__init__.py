"""Section 5 and Appendix B.2: pressures on enclosed buildings, and on free-standing walls."""

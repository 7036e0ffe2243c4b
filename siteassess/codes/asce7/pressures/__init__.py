"""ASCE 7: pressures on enclosed buildings [second-hand]. Clause numbers are those of 7-16 unless stated."""

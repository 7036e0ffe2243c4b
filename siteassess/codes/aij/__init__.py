"""AIJ Recommendations for Loads on Buildings."""

"""What every code is given and returns, and the readings of a survey that they share."""

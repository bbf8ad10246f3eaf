"""`availability`: how much of the year each source is served, at given rates of failure."""

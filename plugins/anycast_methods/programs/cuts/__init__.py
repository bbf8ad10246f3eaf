"""Inequalities on what must be bought across the cuts of a network."""

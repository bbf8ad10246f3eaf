"""Fibre maps: points are nodes, and lines are links."""

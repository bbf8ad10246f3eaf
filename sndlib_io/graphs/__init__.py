"""Graphs that other libraries hold or read."""

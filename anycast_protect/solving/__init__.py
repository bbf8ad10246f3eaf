"""Finds a method, runs it on a `Problem`, and verifies what it returns."""

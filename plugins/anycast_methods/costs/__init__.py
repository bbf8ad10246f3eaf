"""Costs as solvers need them: scaled, and with limits as penalties."""

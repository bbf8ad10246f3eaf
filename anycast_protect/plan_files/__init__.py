"""A plan as JSON and as graph attributes, and back."""

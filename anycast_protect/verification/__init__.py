"""The independent check of a plan: on names alone, with no code of what made the plan."""

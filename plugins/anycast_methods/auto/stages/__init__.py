"""The stages of schedule.py. Each takes the state and its budget, and none calls another."""

"""The methods `auto` and `search`. Start at schedule.py, which says what runs when."""

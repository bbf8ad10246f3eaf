"""`auto` and `search` where loads are kept for each state: see kernel/states/rules.hpp."""

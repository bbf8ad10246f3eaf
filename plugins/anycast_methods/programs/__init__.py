"""Linear and integer programs on HiGHS, for bounds and for exact finishes."""

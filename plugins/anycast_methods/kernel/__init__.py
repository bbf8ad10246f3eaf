"""The hot loops, in C++: pair search, the multiplier method and annealing."""

"""The hot loops, in C++. `engine` is their Python side; docs/development.md maps the folders."""

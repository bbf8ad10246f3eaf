"""Between a general graph's attributes and the fields of a `Network`."""

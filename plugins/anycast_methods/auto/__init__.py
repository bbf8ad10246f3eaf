"""The default method `auto`, its quick part `search`, and their helpers."""

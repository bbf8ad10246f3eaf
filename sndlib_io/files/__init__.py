"""Bytes, text and XML, read safely and written atomically."""

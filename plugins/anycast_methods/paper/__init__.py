"""The paper's methods and their helpers."""

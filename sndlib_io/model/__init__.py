"""The `Network`, and the checks that every reader ends with."""

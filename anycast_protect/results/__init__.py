"""The `Result` that users hold, and the files that it is written to."""

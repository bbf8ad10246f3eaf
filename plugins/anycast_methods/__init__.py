"""The built-in methods. The core finds them through entry points, like any other plugin."""

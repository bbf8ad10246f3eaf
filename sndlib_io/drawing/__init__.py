"""Where nodes are drawn, and how they look."""

"""Works a lower bound out again from the prices in a plan. docs/mathematics.md has the proof."""

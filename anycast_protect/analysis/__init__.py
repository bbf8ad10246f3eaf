"""Questions beyond one solve: compare designs, describe a network, audit a saved plan."""

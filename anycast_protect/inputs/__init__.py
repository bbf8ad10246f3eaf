"""From a network and the user's options to a `Spec`."""

"""From a `Spec` to a `Problem`, or to the reason why no plan exists."""

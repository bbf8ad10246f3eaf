"""The data: a `Spec` in names, a `Problem` in numbers, and the `Plan` that answers them."""

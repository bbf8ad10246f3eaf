"""Networks with many parallel links, where most routes are copies of others."""

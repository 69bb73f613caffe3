"""Fragility curves, whichever route led to them."""

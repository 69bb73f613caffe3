"""Estimates from runs, with errors that allow for weights, for shared motions and for the sampler's design."""

"""Runs a study from its cases to its files, and opens those files again."""

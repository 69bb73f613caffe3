"""Finds out what code really uses: its modules, its data files and its libraries."""

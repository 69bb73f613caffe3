"""Compiles plain Python functions to machine code, and keeps that code on disk."""

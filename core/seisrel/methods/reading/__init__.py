"""Text files as people save them: encodings, tables and accelerograms."""

"""Keeps a user's text as text in the files that other programs read."""


def quote_formula(text: str) -> str:
    """For a cell of a CSV file: text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if text.startswith(("=", "+", "-", "@", "\t", "\r", "'")):
        return "'" + text
    return text

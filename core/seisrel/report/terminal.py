"""The short table that a finished study prints."""

from collections.abc import Iterable

from seisrel.methods.safe_text import printable
from seisrel.report.content import Exhibit, ReportContent
from seisrel.report.display import Units
from seisrel.report.layout import TextTable, arrange, comparison_blocks, finding_blocks, has_many_cases, response_block
from seisrel_schemas.exhibits import Table

_MOST_ROWS, _MOST_LINES, _MOST_WARNINGS = 40, 120, 12


def _heading(block: str, table: str, count: int) -> str:
    return f"{block}; {table}" if block and count > 1 else block or table.lower()


def summary_text(content: ReportContent) -> str:
    units = Units(content.units)
    own, whole = finding_blocks(content, units, headline=True), comparison_blocks(content, units)
    blocks = (whole + own if has_many_cases(content) else own + whole) or [response_block(content, units)]
    parts, left = [], _MOST_LINES
    for block, table in [(one, table) for one in blocks for table in one.tables]:
        if left <= 0:
            parts.append("There are more tables in the report.\n")
            break
        parts.append(f"{content.name}: {_heading(block.title, table.title, len(block.tables))}\n\n{as_text(table)}\n")
        left -= parts[-1].count("\n")
    return printable("\n".join(parts))


def warnings_text(content: ReportContent) -> str:
    warnings = [content.notice, *content.warnings] if content.notice else content.warnings
    lines = [text if text.startswith("Warning") else f"Warning: {text}" for text in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        lines.append(f"There are {len(warnings) - _MOST_WARNINGS} more warnings in the report.")
    return printable("".join(f"\n{line}" for line in lines))


def tables_text(exhibits: Iterable[Exhibit]) -> str:
    units = Units(())
    blocks = [arrange("", [("", [one])], units) for one in exhibits if isinstance(one, Table)]
    return "\n\n".join(f"{t.title}\n\n{as_text(t)}\n{t.note}".strip() for block in blocks for t in block.tables)


def as_text(table: TextTable, most_rows: int = _MOST_ROWS) -> str:
    """Never wrapped or cut to the terminal's width, so that no digit is lost in a log file."""
    rows = [list(map(printable, row)) for row in (table.headings, *table.rows[:most_rows])]
    widths = [max(len(row[column]) for row in rows) for column in range(len(table.headings))]
    rows.insert(1, ["-" * width for width in widths])
    lines = [
        "  ".join(
            cell.rjust(w) if right else cell.ljust(w) for cell, w, right in zip(row, widths, table.numeric, strict=True)
        ).rstrip()
        for row in rows
    ]
    if len(table.rows) > most_rows:
        lines.append(f"... and {len(table.rows) - most_rows} more rows in the report.")
    return "\n".join(lines)

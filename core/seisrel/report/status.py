"""Makes sure that a status other than `ok` is seen beside its numbers, whichever analysis gave it."""

from dataclasses import replace

from seisrel.interfaces.analysis import Finding
from seisrel.report.content import Exhibit
from seisrel_schemas.exhibits import Axis, Table


def exhibits_with_status(finding: Finding) -> list[Exhibit]:
    """The leading table gains a column for the status, unless it has it already. A blank column is never shown."""
    exhibits = list(finding.exhibits)
    tables = [one for one in exhibits if isinstance(one, Table)]
    if not tables:
        return exhibits
    table = next((one for one in tables if one.headline), tables[0])
    words = finding.status.replace("_", " ")
    texts = [cell.replace("_", " ") for row in table.rows for cell in row if isinstance(cell, str)]
    has_remarks = any(column.label == "Remarks" for column in table.columns) and any(row[-1] for row in table.rows)
    if finding.status == "ok" or any(words in text for text in texts) or (finding.status == "partial" and has_remarks):
        words = ""
    marked = replace(table, columns=[*table.columns, Axis("Status")], rows=[[*row, words] for row in table.rows])
    return [marked if one is table else one for one in exhibits]


def warnings_with_status(finding: Finding) -> list[str]:
    """A finding with no leading table and no warning would otherwise leave no trace in the terminal."""
    leads = any(isinstance(one, Table) and one.headline and one.rows for one in finding.exhibits)
    if finding.status == "ok" or finding.warnings or leads:
        return list(finding.warnings)
    return [f"The status is {finding.status}."]

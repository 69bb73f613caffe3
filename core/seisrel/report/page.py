"""The report: one HTML file, with no scripts and nothing to fetch."""

import base64
import re
from importlib.resources import files

from seisrel.methods.safe_text import without_control_characters
from seisrel.report.content import ReportContent
from seisrel.report.display import Units
from seisrel.report.layout import TextTable, arrange, comparison_blocks, finding_blocks, has_many_cases, response_block
from seisrel_schemas.exhibits import Axis, Chart, Table


def render_page(content: ReportContent) -> str:
    import jinja2

    from seisrel.report.figures import draw

    units = Units(content.units)

    def image(chart: Chart) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(draw(chart, units)).decode()

    def as_csv(table: TextTable) -> str:
        # The mark tells spreadsheets that the text is UTF-8.
        return "data:text/csv;base64," + base64.b64encode(table.as_csv().encode("utf-8-sig", "replace")).decode()

    statuses = [
        (case.id, [Table("", [Axis(status) for status in case.statuses], [list(case.statuses.values())])])
        for case in content.cases
    ]
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string(files("seisrel.report").joinpath("page.html.j2").read_text(encoding="utf-8"))
    page = template.render(
        content=content,
        many=has_many_cases(content),
        image=image,
        as_csv=as_csv,
        file_name=lambda title: re.sub(r"[\W_]+", "-", title).strip("-").lower()[:60] or "seisrel",
        comparisons=comparison_blocks(content, units),
        run_count=sum(sum(case.statuses.values()) for case in content.cases),
        unanswered=sum(case.statuses["not_converged"] + case.statuses["error"] for case in content.cases),
        answers=finding_blocks(content, units, headline=True),
        details=finding_blocks(content, units, headline=False),
        responses=response_block(content, units),
        statuses=arrange("", statuses, units),
        motions=arrange("", [(case.id, case.motions) for case in content.cases], units, shared_once=True),
        inputs=arrange("", [(case.id, case.inputs) for case in content.cases], units, shared_once=True),
    )
    return without_control_characters(page)

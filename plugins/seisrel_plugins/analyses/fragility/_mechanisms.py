"""Which storeys gave way in the collapses of an incremental dynamic analysis."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from seisrel.api import Axis, Cell, Chart, Finding, Series, Setup, Table, units
from seisrel_plugins.analyses.fragility._ida import Trace


def with_mechanisms(finding: Finding, traces: Sequence[Trace], setup: Setup) -> Finding:
    counts = Counter(trace.mechanism for trace in traces if trace.mechanism)
    if not counts or setup.model is None or len(setup.model.storey_heights) == 1:
        return finding
    storeys = range(len(setup.model.storey_heights), 0, -1)
    total = sum(trace.weight for trace in traces if trace.mechanism) or 1.0
    share_of = {kind: sum(trace.weight for trace in traces if trace.mechanism == kind) / total for kind in counts}
    shares = [sum(share for (first, last), share in share_of.items() if first <= s <= last) for s in storeys]
    rows: list[list[Cell]] = [
        [f"storey {first}" if first == last else f"storeys {first} to {last}", count, share_of[first, last]]
        for (first, last), count in counts.most_common()
    ]
    note = (
        "From each motion's lowest collapse. A mechanism is the storeys that lost their strength, or the storey that "
        "passed the collapse drift with the neighbours that had drifted at least half as far."
    )
    share_axis = Axis("Share of the collapses", units.DRIFT)
    exhibits: list[Table | Chart] = [
        Chart(
            "Storeys in the collapse mechanism",
            share_axis,
            Axis(""),
            [Series("", shares, list(range(len(shares))), "bars")],
            categories=[f"storey {storey}" for storey in storeys],
        ),
        Table("Collapse mechanisms", [Axis("Mechanism"), Axis("Motions"), share_axis], rows, note),
    ]
    found = [{"first_storey": first, "last_storey": last, "count": n} for (first, last), n in counts.most_common()]
    return replace(finding, values={**finding.values, "mechanisms": found}, exhibits=[*finding.exhibits, *exhibits])

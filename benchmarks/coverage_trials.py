"""The problems of `coverage.py`. A trial gives, for each quantity, the stated interval and the exact answer."""

import json
import math
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy import optimize, stats

import seisrel
from exact_problems import DISPERSION, MEDIANS, ExactEvidence, Model, study_of
from limit_states import PROBLEMS, formula_study
from seisrel.api import Curve
from seisrel_plugins.analyses.fragility.opinion import beta_parameters

ONCE, SHARED = Model(), Model(samples_per_motion=10, share=0.7)
WEIGHTED, CLOUD = replace(SHARED, shift=0.7), Model(levels=())
SLOPE, FACTORS = 2.5, {"lesser": 0.2, "greater": 0.8}
HAZARD = {"use": "power_law", "measure": "pga", "intensity": "1 m/s^2", "annual_rate": 0.001, "exponent": SLOPE}
RISK = {
    "rate": {"use": "failure_rate", "of": "a", "hazard": HAZARD},
    "loss": {"use": "loss", "of": "a", "hazard": HAZARD, "damage_factors": FACTORS},
}
IDA = {"use": "ida", "step": "0.3 m/s^2", "runs": 7}
P695 = {
    "use": "p695",
    "design_category": "Dmax",
    "ratings": {"design": "B", "tests": "B", "model": "B"},
    "record_set": "other",
    "mce_intensity": "1 m/s^2",
    "runs": 7,
}


def rate_of(median):
    """Under a power law, in closed form (Cornell et al. 2002)."""
    return 0.001 * median**-SLOPE * math.exp((SLOPE * DISPERSION) ** 2 / 2)


def curve_intervals(values, median=1.0, dispersion=DISPERSION):
    state = values["states"][-1]
    # A flagged curve makes no promise.
    given = state if state["status"] == "ok" else {}
    return {
        "median": (given.get("median_interval"), median),
        "dispersion": (given.get("dispersion_interval"), dispersion),
    }


def rate_interval(case, exact):
    state = case.finding("rate").values["states"][-1]
    return state.get("annual_rate_interval") if state["status"] == "ok" else None, exact


def fragility(analysis, model, *risks):
    analyses = json.dumps({"a": analysis} | RISK)

    def trial(motions, seed):
        case = study_of([model], motions, seed, analyses)
        if case.finding("a").fragility is None:
            raise ValueError(case.finding("a").warnings)
        found = curve_intervals(case.finding("a").values)
        if "rate" in risks:
            found["rate"] = rate_interval(case, rate_of(1.0))
        if "loss" in risks:
            exact = 0.2 * rate_of(MEDIANS[0]) + 0.6 * rate_of(1.0)
            found["loss"] = case.finding("loss").values.get("annual_loss_ratio_interval"), exact
        return found

    return trial


def p695(motions, seed):
    """All motions are one record, so the set's intensity is the study's measure times a known ratio."""
    case = study_of([ONCE], motions, seed, json.dumps({"a": P695}))
    values, (_, motion) = case.finding("a").values, next(case.unscaled_motions())
    return curve_intervals(values, values["SNRT"] / np.abs(motion.acceleration).max())


def building_class(motions, seed):
    """Medians of 0.8 and 1.4 with shares of 1 to 2, on the same motions but unequal in their runs."""
    models = [replace(SHARED, strength=0.8), replace(SHARED, strength=1.4, samples_per_motion=3, likeness=0.7)]
    mixture = {"use": "building_class", "of": "a", "shares": {"case 0": 1, "case 1": 2}}
    analyses = json.dumps({"a": {"use": "fragility", "bootstrap": 400}, "class": mixture})
    (values,) = study_of(models, motions, seed, analyses).finding("class").values["classes"]
    shares, logs = np.array([1, 2]) / 3, np.log([0.8, 1.4])
    median = optimize.brentq(lambda x: shares @ stats.norm.cdf(x, logs, DISPERSION) - 0.5, -1, 1)
    return curve_intervals(values, math.exp(median), math.sqrt(DISPERSION**2 + shares @ (logs - shares @ logs) ** 2))


def quick(motions, seed):
    analyses = json.dumps({"a": {"use": "quick", "sampled": True, "dispersions": 0.2}})
    mean = study_of([ONCE], 5, 0, json.dumps({"a": {"use": "quick", "dispersions": 0.2}})).finding("a")
    values = study_of([ONCE], motions, seed, analyses).finding("a").values
    return curve_intervals(values, mean.values["states"][-1]["median"], math.hypot(0.2, DISPERSION))


def from_a_file(entry, text, motions, seed):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "data.csv").write_text(text)
        plugin = seisrel.make_plugin("analysis", entry | {"file": str(path), "measure": "pga", "unit": "m/s^2"})
        return curve_intervals(plugin.analyse(study_of([ONCE], motions, seed, "{}")).values)


def ida_table(motions, seed):
    capacities = np.exp(DISPERSION * np.random.default_rng(seed).standard_normal(motions))
    rows = [",".join(map(str, [level, *level / capacities])) for level in np.arange(0.2, 8, 0.4)]
    return from_a_file({"use": "ida_table", "limits": {"failure": 1}}, "\n".join(rows), motions, seed)


def observations(cases, seed):
    levels = np.geomspace(0.4, 2.4, 6)
    counts = np.random.default_rng(seed).binomial(cases, stats.norm.cdf(np.log(levels) / DISPERSION))
    text = "\n".join(["im,n,k", *(f"{level},{cases},{count}" for level, count in zip(levels, counts, strict=True))])
    return from_a_file({"use": "observations", "im": "im", "total": "n", "exceed": "k"}, text, cases, seed)


def _answers(offset):
    best = {str(mmi): 1 / (1 + math.exp(0.7 * (9 + offset - mmi))) for mmi in range(5, 13)}
    return {mmi: (b**1.5, b, 1 - (1 - b) ** 1.5) for mmi, b in best.items()}


@cache
def _panel():
    """All the experts that there are, who differ by a shift in MMI; and their mean curve."""
    offsets = 0.6 * stats.norm.ppf((np.arange(200) + 0.5) / 200)
    shapes = np.array([[beta_parameters(*three, 0.9) for three in _answers(o).values()] for o in offsets])
    exceeded = stats.beta.sf(0.3, shapes[..., 0], shapes[..., 1]).mean(axis=0)
    return offsets, Curve.tabulated("", np.arange(5.0, 13.0), exceeded)


def opinion(experts, seed):
    offsets, exact = _panel()
    chosen = {f"e{at}": _answers(o) for at, o in enumerate(np.random.default_rng(seed).choice(offsets, experts))}
    plugin = seisrel.installed_plugins().get("analysis", "opinion")(experts=chosen, limits={"heavy": 0.3})
    return curve_intervals(plugin.analyse(study_of([ONCE], 5, seed, "{}")).values, exact.median, exact.dispersion)


def at_probability(model, probability):
    return replace(model, levels=(round(math.exp(DISPERSION * stats.norm.ppf(probability)), 4),))


def index_of(model):
    return math.log(model.strength / model.levels[0]) / DISPERSION


def reliability(model, probability):
    model = at_probability(model, probability)

    def trial(motions, seed):
        values = study_of([model], motions, seed, '{"a": "reliability"}').finding("a").values
        exact = index_of(model)
        return {"Pf": (values["pf_interval"], stats.norm.sf(exact)), "β": (values["cornell_beta_interval"], exact)}

    return trial


def differences(model, probability, **changes):
    models = [first := at_probability(model, probability), replace(first, **changes)]

    def trial(motions, seed):
        (values,) = study_of(models, motions, seed, '{"a": "differences"}').finding("a").values["differences"]
        theirs, ours = map(index_of, models)
        return {
            "ΔPf": (values["pf_interval"], stats.norm.sf(ours) - stats.norm.sf(theirs)),
            "Δβ": (values["cornell_beta_interval"], ours - theirs),
        }

    return trial


def sensitivity(model):
    """Spearman's coefficient of two normals is (6/π) asin(ρ/2)."""
    model, shares = at_probability(model, 0.3), {"variables.u": 1 - model.share, "motion.epsilon": model.share}

    def trial(motions, seed):
        inputs = study_of([model], motions, seed, '{"a": "sensitivity"}').finding("a").values["inputs"]
        found = {one["name"]: one["interval"] for one in inputs}
        return {
            label: (found[name], 6 / math.pi * math.asin(math.sqrt(shares[name]) / 2))
            for label, name in (("a variable", "variables.u"), ("a motion's attribute", "motion.epsilon"))
        }

    return trial


def method_comparison(seeds, trial_seed):
    """Monte Carlo has no bias. Its estimates are skewed, with some five failures in each."""
    model = at_probability(ONCE, 0.05)
    analyses = {"a": "reliability", "b": {"use": "method_comparison", "of": "a", "reference": 0.05}}
    cases = [ExactEvidence(model, 100, trial_seed * seeds + at, json.dumps(analyses)) for at in range(seeds)]
    for case in cases:
        case.study, case.choices = cases, {"seed": case.streams.seed}
    (method,) = cases[0].finding("b").values["methods"]
    return {"bias": (method["bias_interval"], stats.norm.sf(index_of(model)) / 0.05 - 1)}


WITH_MOTIONS = {
    "`fragility`, `failure_rate`, `loss`": fragility("fragility", ONCE, "rate", "loss"),
    "`fragility`, shared motions": fragility("fragility", SHARED, "rate", "loss"),
    "`fragility`, weighted": fragility("fragility", WEIGHTED, "rate"),
    "`fragility`, median beyond the levels": fragility("fragility", replace(SHARED, levels=(0.4, 0.5, 0.65, 0.8))),
    "`fragility` by `ordinal`": fragility({"use": "fragility", "fit": "ordinal"}, ONCE),
    "`fragility` by `least_squares`": fragility({"use": "fragility", "fit": "least_squares"}, SHARED),
    "`fragility` by `normal_polynomial`": fragility({"use": "fragility", "fit": "normal_polynomial"}, SHARED),
    "`demand_fit`": fragility("demand_fit", ONCE),
    "`cloud`, unscaled": fragility("cloud", CLOUD, "rate"),
    "`regression`, collapses": fragility("regression", replace(ONCE, collapse_ratio=1.8), "rate"),
    "`regression`, unscaled, collapses": fragility("regression", replace(CLOUD, collapse_ratio=2.2)),
    "`regression_by_state`": fragility("regression_by_state", ONCE),
    "`ida`": fragility(IDA, ONCE, "rate"),
    "`ida_table`": ida_table,
    "`p695`": p695,
    "`building_class`": building_class,
    "`quick`, so many samples": quick,
    "`observations`, so many cases at each level": observations,
    "`opinion`, so many experts": opinion,
    "`reliability`, Pf 0.3": reliability(ONCE, 0.3),
    "`reliability`, shared motions, Pf 0.16": reliability(SHARED, 0.16),
    "`reliability`, shared motions, Pf 0.018": reliability(replace(SHARED, samples_per_motion=25), 0.018),
    "`reliability`, weighted, Pf 0.018": reliability(replace(WEIGHTED, samples_per_motion=25, share=0.4), 0.018),
    "`reliability`, collapses, Pf 0.3": reliability(replace(SHARED, collapse_ratio=1.2), 0.3),
    "`differences`, paired": differences(SHARED, 0.3, strength=1.25, likeness=0.9),
    "`differences`, paired, one run a motion": differences(ONCE, 0.4, strength=1.3, likeness=0.6),
    "`differences`, a suite 12 larger": differences(SHARED, 0.3, strength=1.25, more_motions=12),
    "`sensitivity`": sensitivity(SHARED),
    "`method_comparison`, so many seeds": method_comparison,
}


def rare(problem, **entries):
    """These run as whole studies."""
    margin, laws, exact = PROBLEMS[problem]

    def trials(seeds):
        study = formula_study(margin, laws, {}, seeds) | entries
        study["analyses"] = study["analyses"] | {"b": {"use": "occurrence", "of": "a", "events_per_year": 0.1}}
        with tempfile.TemporaryDirectory() as folder:
            cases = seisrel.run_study(study, folder, workers=1, progress=False).results["cases"]
        found = [case["analyses"]["a"]["g"] for case in cases]
        if problem != "R-S":
            return [{"small Pf": (one["pf_interval"] if one["status"] == "ok" else None, exact)} for one in found]
        lifetimes = [case["analyses"]["b"]["g"]["lifetime"]["pf_interval"] for case in cases]
        return [{"small Pf": (ends, -math.expm1(-5 * exact))} for ends in lifetimes]

    return trials


def by(analysis):
    return {"analyses": {"a": analysis}}


CROSS_ENTROPY = by("reliability") | {"sampler": {"use": "cross_entropy", "samples": 600}}
WITHOUT_MOTIONS = {
    "`monte_carlo`, RP22": rare("RP22", **by({"use": "monte_carlo", "samples": 10_000})),
    "`adaptive_importance_sampling`, RP8": rare("RP8", **by("adaptive_importance_sampling")),
    "`adaptive_importance_sampling`, four-branch": rare("Four-branch", **by("adaptive_importance_sampling")),
    "`subset_simulation`, RP8": rare("RP8", **by("subset_simulation")),
    "`subset_simulation`, four-branch": rare("Four-branch", **by("subset_simulation")),
    "`cross_entropy` and `reliability`, RP8": rare("RP8", **CROSS_ENTROPY),
    "`cross_entropy` and `reliability`, four-branch": rare("Four-branch", **CROSS_ENTROPY),
    "`sobol` and `reliability`, axial bar": rare(
        "Axial bar", **by("reliability"), sampler={"use": "sobol", "samples": 1024}
    ),
    "`occurrence`, R-S": rare("R-S", **by({"use": "monte_carlo", "samples": 1000})),
}

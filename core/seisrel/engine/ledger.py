"""Decides whether a stored run may be reused. It may only if its proof shows that nothing it used has changed."""

import json
import sys
import uuid
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from seisrel.engine.class_code import code_of, source_digest
from seisrel.engine.identity import Ingredients, class_label, record_key
from seisrel.engine.present_state import WITH_PATHS, PresentState
from seisrel.engine.store import Store
from seisrel.engine.task import AnyTask, Task
from seisrel.engine.witness import Answer, Used
from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.plugin import Plugin
from seisrel.interfaces.response import Response
from seisrel.methods.sources.facts import UNSTEADY, Facts, Kind, Source, digest_of
from seisrel.methods.sources.origins import HIDDEN_READERS
from seisrel.methods.sources.usage import reachable
from seisrel.methods.sources.workspace import Workspace

_FRESH = Source(Kind.FRESH, "fresh")
_WORKER_DIED = Source(Kind.UNKNOWN, "their worker ended before it could say what they used")
_MOST_NAMED = 5


class Ledger:
    """`accepted` are the proofs of the runs that this study uses, and `reasons` say why stored runs were redone.

    `doubts` are the changes that happened while the study ran. `unwatched` are the programs and libraries that
    reused runs used, and whose files cannot be seen. `tell` gets a sentence for the user.
    """

    def __init__(self, store: Store, workspace: Workspace, tell: Callable[[str], None]) -> None:
        self.accepted: set[str] = set()
        self.reasons: list[str] = []
        self.doubts: dict[str, None] = {}
        self.unwatched: set[str] = set()
        self._store, self._workspace, self._tell = store, workspace, tell
        self._present = PresentState(workspace)
        self._changes: dict[tuple[str, Ingredients], list[str]] = {}
        self._proofs: dict[tuple[Used | None, Ingredients, int], str] = {}
        self._classes: dict[type, Facts] = {}
        if workspace.fresh:
            store.put_document("fresh", uuid.uuid4().hex)
        self._fresh = store.document("fresh") or ""
        self._earlier_inputs: dict[str, list[str]] = json.loads(store.document("inputs") or "{}")
        self._new_inputs: dict[str, set[str]] = {}
        self._runs_without_proof = store.count_without_proof()

    @property
    def classes(self) -> list[type]:
        """Those of the plugins and parameters of the runs so far."""
        return list(self._classes)

    def response(self, task: AnyTask) -> Response | None:
        proof = self.current_proof(task)
        return None if proof is None else self._store.response(task.key, proof)

    def current_proof(self, task: AnyTask) -> str | None:
        for proof in self._store.proofs_of(task.key):
            if not self._changes_since(proof, task.ingredients):
                self.accepted.add(proof)
                return proof
        return None

    def _changes_since(self, proof: str, ingredients: Ingredients) -> list[str]:
        if (proof, ingredients) not in self._changes:
            facts = self._read(proof)
            changes = self._changes[proof, ingredients] = self._compare(facts, ingredients)
            if not changes:
                self.unwatched |= {source.name for source in facts if source.kind is Kind.UNWATCHED}
        return self._changes[proof, ingredients]

    def _read(self, proof: str) -> Facts:
        try:
            entries = json.loads(self._store.document(f"proof {proof}") or "")
            return {Source(Kind(kind), name): value for kind, name, value in entries}
        except (ValueError, TypeError):
            return {Source(Kind.UNKNOWN, "the record of what they used cannot be read"): "", _FRESH: self._fresh}

    def _compare(self, facts: Facts, ingredients: Ingredients) -> list[str]:
        if facts.get(_FRESH) != self._fresh:
            return ["--fresh set them aside"]
        in_sources = list(self._present.changes(facts))
        new_versions, new_code = [], []
        for source, value in self._class_facts(ingredients).items():
            if source.kind is Kind.PLUGIN and facts.get(source, "").partition(" ")[0] != value.partition(" ")[0]:
                new_versions.append(f"the version of the {source.name} changed")
            elif source.kind is Kind.PLUGIN and facts.get(source) != value:
                new_code.append(f"the code or the data of the {source.name} changed")
        if any(source.kind is Kind.UNKNOWN for source in facts):
            return in_sources
        # A changed file explains a change of the code that was loaded from it.
        return [*new_versions, *in_sources] or new_code

    def _class_facts(self, ingredients: Ingredients) -> Facts:
        facts: Facts = {}
        for model in sorted(ingredients.classes, key=lambda one: (one.__module__, one.__qualname__)):
            if model not in self._classes:
                self._classes[model] = self._facts_of_class(model)
            for source, value in self._classes[model].items():
                facts[source] = f"{facts[source]} {value}" if source in facts else value
        return facts

    def _facts_of_class(self, model: type) -> Facts:
        label, digest = class_label(model), source_digest(model, self._workspace)
        facts: Facts = {}
        if issubclass(model, Plugin):
            facts[Source(Kind.PLUGIN, label)] = f"{model.version} {digest}"
        elif digest:
            facts[Source(Kind.PLUGIN, f"class {label}")] = f"None {digest}"
        if unknown := code_of(model).unknown:
            facts[Source(Kind.UNKNOWN, f"the {label} uses a {unknown}, which cannot be compared")] = ""
        return facts

    def explain(self, task: AnyTask) -> None:
        """Tells the user, once for each reason, why this task is simulated although the folder has runs."""
        stored = self._store.proofs_of(task.key)
        changed_inputs = self._note_inputs(task)
        if stored:
            self._give_reasons(self._changes_since(stored[0], task.ingredients))
        elif changed_inputs:
            self._give_reasons(changed_inputs)
        elif self._runs_without_proof and self._store.document("accepted") is None:
            count, self._runs_without_proof = self._runs_without_proof, 0
            reason = f"{count} are from an earlier version of seisrel, which did not record what they used"
            self._give_reasons([f"{reason}. They stay in the store"])

    def _note_inputs(self, task: AnyTask) -> list[str]:
        """An edited record or parameter file makes a new key, so its name is remembered apart from the runs."""
        inputs = self._workspace.inputs
        digests = {inputs.label(path): inputs.digest(path) for path in task.ingredients.files}
        if isinstance(task, Task) and isinstance(task.motion, Accelerogram):
            digests[f"the record {task.motion.label}"] = digest_of(record_key(task.motion))[:16]
        changed = []
        for name, digest in digests.items():
            self._new_inputs.setdefault(name, set()).add(digest)
            if digest not in self._earlier_inputs.get(name, [digest]):
                changed.append(f"{name} changed")
        return changed

    def remember_inputs(self) -> None:
        if self._new_inputs:
            latest = {name: sorted(digests) for name, digests in self._new_inputs.items()}
            self._store.put_document("inputs", json.dumps(self._earlier_inputs | latest))

    def _give_reasons(self, reasons: Iterable[str]) -> None:
        new = [reason for reason in dict.fromkeys(reasons) if reason not in self.reasons]
        if new and len(self.reasons) < _MOST_NAMED:
            shown = new if len(new) <= _MOST_NAMED else [*new[:_MOST_NAMED], "and more"]
            self._tell(f"Stored runs are simulated again: {'; '.join(shown)}.")
        self.reasons += new

    def add(self, answered: Sequence[tuple[AnyTask, Answer]]) -> None:
        """Stores each response with the proof of what it used."""
        usage = self._workspace.usage
        usage.settle()
        for path in self._workspace.inputs.edited({path for task, _ in answered for path in task.ingredients.files}):
            # Its digest is in the key, and the plugin may have read either content.
            usage.state(_edited_meanwhile(path), "")
            self.doubts[f"{path.name} changed"] = None
        rows = []
        for task, answer in answered:
            known = (answer.used, task.ingredients, usage.revision)
            if known not in self._proofs:
                self._proofs[known] = self._write(answer.used, task.ingredients)
            rows.append((task.key, self._proofs[known], answer.response))
        self._store.add(rows)

    def _write(self, used: Used | None, ingredients: Ingredients) -> str:
        facts: Facts = {_WORKER_DIED: ""} if used is None else dict(used)
        for source, value in self._used_here(ingredients).items():
            if facts.setdefault(source, value) != value:
                facts[source] = UNSTEADY
        if any(source.kind in WITH_PATHS for source in facts):
            facts |= self._present.places
        measurable = {source: value for source, value in facts.items() if source.kind is not Kind.UNKNOWN}
        self.doubts |= dict.fromkeys(self._present.changes(measurable))
        facts |= self._class_facts(ingredients) | {_FRESH: self._fresh}
        if UNSTEADY in facts.values() or any(source.kind is Kind.UNKNOWN for source in facts):
            # It vouches for the runs of this call alone, so no earlier run may have the same proof.
            facts[Source(Kind.PLACE, "call")] = self._workspace.activation
        entries = sorted([source.kind, source.name, value] for source, value in facts.items())
        text = json.dumps(entries, separators=(",", ":"))
        proof = digest_of(text)[:16]
        self._store.put_document(f"proof {proof}", text)
        self._changes[proof, ingredients] = []
        self.accepted.add(proof)
        return proof

    def _used_here(self, ingredients: Ingredients) -> Facts:
        """A plugin may read a file while it is validated in this process, and carry the content to the worker."""
        usage = self._workspace.usage
        roots = [Source(Kind.MODULE, name) for model in ingredients.classes for name in code_of(model).modules]
        sources = [*reachable(roots, usage.uses)]
        sources += [_edited_meanwhile(path) for path in ingredients.files]
        facts = {source: usage.facts[source] for source in sources if source in usage.facts}
        for library in HIDDEN_READERS:
            if Source(Kind.MODULE, library) in sources and library in sys.modules:
                facts[Source(Kind.UNWATCHED, f"the library {library}")] = ""
        return facts


def _edited_meanwhile(path: Path) -> Source:
    return Source(Kind.UNKNOWN, f"{path.name} was edited while they ran")

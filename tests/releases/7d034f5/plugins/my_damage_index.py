from typing import ClassVar

from seisrel.api import DamageIndex, Floats, Run


class MyDamageIndex(DamageIndex):
    """Each spring's dissipated energy, over its yield force times its yield deformation. Put your method and its
    source here."""

    name: ClassVar[str] = "my_damage_index"
    requires: ClassVar[frozenset[str]] = frozenset({"spring_energy"})

    def evaluate(self, run: Run) -> Floats:
        """One value, or one for each storey or spring."""
        springs = run.model.all_springs()
        yielding = springs.positive_strength * (1 / springs.stiffness + springs.series_flexibility)
        return run.response["spring_energy"] / (springs.positive_strength * yielding)

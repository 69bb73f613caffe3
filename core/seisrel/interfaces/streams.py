"""The random numbers of a study."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class RandomStreams:
    """Independent random sequences, each fixed by the study's seed and a name and by nothing else."""

    seed: int

    def generator(self, name: str) -> np.random.Generator:
        """A generator at the start of the sequence of this name."""
        entropy = int.from_bytes(hashlib.sha256(f"{self.seed}/{name}".encode()).digest(), "little")
        return np.random.Generator(np.random.PCG64(entropy))

"""Random streams that depend on names alone, and not on cores, shards or the order of jobs."""

import hashlib
import json

import numpy as np

SHORT_SAMPLE = 20_000
# Only a random rate needs a longer path, of which one takes up to 200 MB.
_LONG_SAMPLE = 4_000_000


def stream(seed: int, *names: str | int) -> np.random.Generator:
    digest = hashlib.sha256(json.dumps(names).encode()).digest()
    key = [int.from_bytes(digest[i : i + 4], "little") for i in range(0, 16, 4)]
    return np.random.Generator(np.random.PCG64DXSM(np.random.SeedSequence(seed, spawn_key=key)))


def block_size(longest_sample: int) -> int:
    """Replications to a stream. Short samples take many, to keep arrays wide enough to be fast."""
    if longest_sample > _LONG_SAMPLE:
        return 1
    return 100 if longest_sample <= SHORT_SAMPLE else 5

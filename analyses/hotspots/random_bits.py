"""SplitMix64 (Steele et al., 2014). A call into NumPy's generator costs more than a draw."""

import numpy as np
from numba import njit

STRIDE = np.uint64(0x9E3779B97F4A7C15)


@njit(inline="always")
def find_bits(seed: np.uint64, position: np.uint64) -> np.uint64:
    """Any place in the stream is reached directly, so a loop over places runs in vectors."""
    state = seed + position * STRIDE
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))

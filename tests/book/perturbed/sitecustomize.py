"""A stand-in for another processor: small dense solves get other last bits.

Python loads this file at its start if the folder is on PYTHONPATH; see `make perturbed`.
"""

import os
from functools import wraps

import numpy as np

SEED = int(os.environ.get("PERTURBATION", "1"))


def perturbed(function):
    @wraps(function)
    def call(*arguments, **options):
        result = function(*arguments, **options)
        signs = np.random.default_rng(SEED).choice([-1, 1], result.shape)  # repeatable, as a CPU is
        return result * (1 + 2e-16 * signs)

    return call


np.linalg.solve = perturbed(np.linalg.solve)
np.linalg.cholesky = perturbed(np.linalg.cholesky)

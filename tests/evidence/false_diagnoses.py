"""How often XLMORT_CHECK names a slip for a value that is simply wrong.

Run with `python -m tests.evidence.false_diagnoses`. Each value is the right one times a random factor of 1/4 to 4.
"""

import numpy as np

from xlmort import call
from xlmort.functions.catalogue import CATALOGUE


def rate(digits, rounds):
    rng, verdicts = np.random.default_rng(8), []
    for function in CATALOGUE.values():
        right = call(function.name, *function.example)
        if isinstance(right, float):
            wrong = [f"{right * 4 ** rng.uniform(-1, 1):#.{digits}g}" for _ in range(rounds)]
            verdicts += [call("XLMORT_CHECK", float(value), function.name, *function.example) for value in wrong]
    differing = [verdict for verdict in verdicts if verdict.startswith("differs")]
    return np.mean([" of: " in verdict for verdict in differing]), len(differing)


if __name__ == "__main__":
    for digits in (2, 3, 4):
        print("{} significant digits: {:.1%} of {}".format(digits, *rate(digits, 40)))

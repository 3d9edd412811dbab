"""How XLMORT_CHECK judges simulated hand workings that are right, and the same values 10% off.

Run with `python -m tests.evidence.hand_workings [SEED]`. Each method is worked here as a student works it, with `round`
and the paper's printed table. A student is a way of writing down logarithms, other steps, means and the answer.
"""

import random
import sys
import tempfile
from collections import defaultdict
from itertools import pairwise
from math import exp, log, log10, trunc
from pathlib import Path
from statistics import linear_regression, mean
from typing import NamedTuple

from tests.shared import PAPERS, rows
from tests.workbooks.editing import sheet_verdicts
from xlmort import call
from xlmort.hosts.calc import libreoffice

TABLE = [(float(row["za"]), float(row["printed"])) for row in rows(PAPERS / "za-table.csv") if row["printed"]]


def places(n):
    return lambda x: round(x, n)


def figures(n):
    return lambda x: float(f"{x:.{n}g}")


def cut(n):
    return lambda x: trunc(x * 10**n) / 10**n


class Student(NamedTuple):
    log: object
    step: object
    mean: object
    answer: str
    interpolates: bool = False


STUDENTS = {
    "three decimals": Student(places(3), places(3), places(2), ".3f"),
    "four decimals": Student(places(4), places(4), places(2), ".4f", True),
    "rounded logs alone": Student(places(3), float, places(1), ".3f", True),
    "a short answer": Student(places(4), places(3), places(1), ".2f"),
    "two decimals": Student(places(2), places(2), places(1), ".2f"),
}
OTHER_STUDENTS = {
    "three figures": Student(figures(3), figures(3), figures(3), ".3g"),
    "four figures": Student(figures(4), figures(4), figures(4), ".4g", True),
    "four-figure logs, three-figure steps": Student(places(4), figures(3), places(1), ".3g", True),
    "five decimals": Student(places(5), places(5), places(3), ".4f"),
    "digits dropped after the fourth": Student(cut(4), cut(4), places(2), ".3f"),
}
"""Habits that the check was not tuned on."""


def read_za(s, ratio):
    if s.interpolates:
        for (za, above), (next_za, below) in pairwise(TABLE):
            if above >= ratio > below:
                return s.step(za + (next_za - za) * (above - ratio) / (above - below))
    return min(TABLE, key=lambda entry: abs(entry[1] - ratio))[0]


def ratio_of(s, x):
    """Nobody enters a four-decimal table with fewer than three."""
    return round(x, 3) if s.step(0.123456) == 0.12 else s.step(x)


def stock(rng):
    return round(rng.uniform(12, 120), 1), round(rng.uniform(0.1, 1.5), 2), round(rng.uniform(8, 29), 1)


def noisy(rng, expected):
    return max(1, round(rng.gauss(expected, expected**0.5)))


def ages(rng):
    z, n = rng.uniform(0.25, 1.2), rng.uniform(300, 2000)
    catch = [noisy(rng, n * exp(-z * age)) for age in range(rng.randint(4, 7))]
    return list(range(len(catch))), catch


def lengths(rng):
    """Midpoints, catches, L∞ and K, with classes from about 0.35 to 0.85 of L∞."""
    linf, k, zk = round(rng.uniform(30, 90), 1), round(rng.uniform(0.15, 0.9), 2), rng.uniform(1.5, 4)
    width = round(linf / 18)
    bounds = list(range(round(0.35 * linf), int(0.85 * linf), width))
    alive = [4000 * (1 - bound / linf) ** zk for bound in bounds]
    catch = [noisy(rng, a - b) for a, b in pairwise(alive)]
    return [bound + width / 2 for bound in bounds[:-1]], catch, linf, k


def average(values, counts):
    return sum(value * count for value, count in zip(values, counts, strict=True)) / sum(counts)


def antilog(s, constant, *terms, logarithm=log10, base=10):
    return base ** s.step(constant + sum(s.step(factor * s.log(logarithm(x))) for factor, x in terms))


def za_table(s, rng):
    za = rng.uniform(0.2, 9)
    ratio = round(1 / za - 1 / (exp(za) - 1), 5)
    return read_za(s, ratio_of(s, ratio)), ("SOLVE_ZA", ratio)


def srinath_alagaraja(s, rng):
    low, span, za, a = rng.randint(10, 120), rng.randint(30, 140), rng.uniform(0.3, 8), rng.randint(4, 24) / 12
    middle = round(low + span * (1 / za - 1 / (exp(za) - 1)), 1)
    z = read_za(s, ratio_of(s, (middle - low) / span)) / s.step(a)
    return z, ("SRINATH_ALAGARAJA_Z", low, low + span, middle, a)


def srinath_alagaraja_table(s, rng):
    low, count, za, a = rng.randint(5, 20) * 5, rng.randint(6, 14), rng.uniform(0.6, 5), rng.choice([0.5, 1, 2])
    midpoints = [low + 2.5 + 5 * i for i in range(count)]
    catch = [noisy(rng, 500 * exp(-za * i / count)) for i in range(count)]
    z = read_za(s, ratio_of(s, (s.mean(average(midpoints, catch)) - low) / (5 * count))) / a
    return z, ("SRINATH_ALAGARAJA_TABLE_Z", midpoints, catch, low, low + 5 * count, a)


def pauly(s, rng):
    size, k, t = stock(rng)
    return antilog(s, -0.0066, (-0.279, size), (0.6543, k), (0.4634, t)), ("PAULY_M", size, k, t)


def pauly_in_natural_logs(s, rng):
    size, k, t = stock(rng)
    m = antilog(s, -0.0152, (-0.279, size), (0.6543, k), (0.4634, t), logarithm=log, base=exp(1))
    return 0.8 * s.step(m), ("PAULY_M", size, k, t, True)


def pauly_weight(s, rng):
    size, k, t = stock(rng)
    weight = round(0.01 * size**3)
    return antilog(s, -0.2107, (-0.0824, weight), (0.6757, k), (0.4627, t)), ("PAULY_W_M", weight, k, t)


def djabali(s, rng):
    size, k, t = stock(rng)
    return antilog(s, 0.736, (-0.114, size), (0.522, k), (-0.583, t)), ("DJABALI_M", size, k, t)


def hoenig(s, rng):
    tmax = rng.randint(3, 35)
    return antilog(s, 1.46, (-1.01, tmax), logarithm=log, base=exp(1)), ("HOENIG_M", tmax)


def then_by_logs(s, rng):
    tmax = rng.randint(3, 35)
    return antilog(s, s.log(log10(4.899)), (-0.916, tmax)), ("THEN_M", tmax)


def then_growth(s, rng):
    size, k, _ = stock(rng)
    return 4.118 * s.step(k**0.73) * s.step(size**-0.33), ("THEN_GROWTH_M", size, k)


def rikhter_efanov(s, rng):
    t50 = round(rng.uniform(0.5, 7), 1)
    return s.step(1.521 / s.step(t50**0.72)) - 0.155, ("RIKHTER_EFANOV_M", t50)


def alagaraja(s, rng):
    tmax = rng.randint(2, 30)
    return -s.log(log(0.01)) / tmax, ("ALAGARAJA_M", tmax)


def cushing(s, rng):
    _, catch = ages(rng)
    fall = rng.choice([s.log(log(catch[0])) - s.log(log(catch[2])), s.log(log(s.step(catch[0] / catch[2])))])
    return fall / 2, ("CUSHING_Z", catch[0], catch[2], 2, 4)


def heincke(s, rng):
    age, catch = ages(rng)
    return -log(1 - s.step(catch[0] / sum(catch))), ("HEINCKE_Z", age, catch, 0)


def jackson(s, rng):
    age, catch = ages(rng)
    return -log(s.step(sum(catch[1:]) / sum(catch[:-1]))), ("JACKSON_Z", age, catch, 0)


def chapman_robson(s, rng):
    age, catch = ages(rng)
    total = sum(x * n for x, n in zip(age, catch, strict=True))
    return -log(s.step(total / (sum(catch) + total - 1))), ("CHAPMAN_ROBSON_Z", age, catch, 0)


def catch_curve(s, rng):
    age, catch = ages(rng)
    return -linear_regression(age, [s.log(log(n)) for n in catch]).slope, ("CATCH_CURVE_Z", age, catch, 0, age[-1])


def length_catch_curve(s, rng):
    midpoints, catch, linf, k = lengths(rng)
    half = (midpoints[1] - midpoints[0]) / 2

    def age(length):
        return s.step(-log(1 - length / linf) / k)

    if rng.random() < 0.5:
        dt = [age(length + half) - age(length - half) for length in midpoints]
    else:
        dt = [s.step(log((linf - length + half) / (linf - length - half)) / k) for length in midpoints]
    y = [s.log(log(n / time)) for n, time in zip(catch, dt, strict=True)]
    z = -linear_regression([age(length) for length in midpoints], y).slope
    return z, ("LENGTH_CATCH_CURVE_Z", midpoints, catch, linf, k, midpoints[0], midpoints[-1])


def beverton_holt(s, rng):
    midpoints, catch, linf, k = lengths(rng)
    middle, lowest = s.mean(average(midpoints, catch)), 1.5 * midpoints[0] - midpoints[1] / 2
    z = k * s.step((linf - middle) / (middle - lowest))
    return z, ("BEVERTON_HOLT_TABLE_Z", midpoints, catch, linf, k, midpoints[0])


def powell_wetherall(s, rng):
    midpoints, catch, *_ = lengths(rng)
    bounds = [length - (midpoints[1] - midpoints[0]) / 2 for length in midpoints[:-1]]
    excess = [s.mean(average(midpoints[i:], catch[i:])) - bound for i, bound in enumerate(bounds)]
    b = s.step(linear_regression(bounds, excess).slope)
    return -(1 + b) / b, ("POWELL_WETHERALL_ZK", midpoints, catch, midpoints[0], midpoints[-2])


def z_on_effort(s, rng):
    effort = rng.sample(range(5, 60), 6)
    m = rng.uniform(0.3, 0.9)
    z = [round(m + 0.02 * f + rng.gauss(0, 0.03), 2) for f in effort]
    q = s.step(100 * linear_regression(effort, z).slope) / 100
    return s.step(mean(z)) - q * s.mean(mean(effort)), ("EFFORT_M", z, effort)


METHODS = [
    *(za_table, srinath_alagaraja, srinath_alagaraja_table, pauly, pauly_in_natural_logs, pauly_weight, djabali),
    *(hoenig, then_by_logs, then_growth, rikhter_efanov, alagaraja, cushing, heincke, jackson, chapman_robson),
    *(catch_curve, length_catch_curve, beverton_holt, powell_wetherall, z_on_effort),
]


def workings(students, rounds, seed):
    """The method's name, the student's, the answer as written, and the call that checks it."""
    rng = random.Random(seed)
    for method in METHODS:
        for name, student in students.items():
            for _ in range(rounds):
                answer, arguments = method(student, rng)
                yield method.__name__, name, format(answer, student.answer), arguments


def judged(students, rounds, seed):
    """For each working: its method and student, the verdict, and those on values 10% below and above the result."""
    for i, (method, name, answer, arguments) in enumerate(workings(students, rounds, seed)):
        wrong = [format(call(*arguments) * factor, students[name].answer) for factor in (0.9, 1.1)]
        cells = [text if i % 2 else float(text) for text in (answer, *wrong)]
        yield method, name, *(call("XLMORT_CHECK", cell, *arguments) for cell in cells)


def plain_verdicts(cases, profile, folder):
    """The templates' verdicts in LibreOffice without the add-in: on the workings, and on values 10% off."""
    rows = []
    for i, (_, name, answer, arguments) in enumerate(cases):
        right, look = call(*arguments), (STUDENTS | OTHER_STUDENTS)[name].answer
        for text in (answer, format(0.9 * right, look), format(1.1 * right, look)):
            rows.append((text if i % 2 else float(text), right, arguments[0], "1"))
    verdicts = sheet_verdicts(rows, profile, folder)
    return verdicts[::3], verdicts[1::3] + verdicts[2::3]


def report(title, students, rounds, seed):
    agreed, blamed, passed = defaultdict(list), 0, 0
    for method, name, verdict, *wrong in judged(students, rounds, seed):
        for key in ("all", f"student: {name}", f"method: {method}"):
            agreed[key].append(verdict.startswith("agrees"))
        blamed += " of: " in verdict
        passed += sum(each.startswith("agrees") for each in wrong)
    count = len(agreed["all"])
    print(f"{title}: {count} right workings, {blamed} blamed on a slip; {passed} of {2 * count} values 10% off agree")
    for key, verdicts in sorted(agreed.items()):
        print(f"  {mean(verdicts):7.1%} agree, {key}")
    if libreoffice.is_present():
        with tempfile.TemporaryDirectory() as folder:
            both = plain_verdicts(workings(students, rounds, seed), Path(folder, "profile"), Path(folder))
        right, wrong = ([each.startswith("agrees") for each in verdicts] for verdicts in both)
        print(f"  {mean(right):7.1%} agree in a template without the add-in, and {sum(wrong)} values 10% off")


if __name__ == "__main__":
    chosen = int(sys.argv[1]) if len(sys.argv) > 1 else 2027
    report("Habits tuned on", STUDENTS, 30, chosen)
    report("Other habits", OTHER_STUDENTS, 30, chosen)

"""--by cohort: catch at age by year, regrouped along its diagonals."""

from collections import defaultdict

import numpy as np

from ..survey import Frequency, Group, Survey, SurveyError


def regroup(survey: Survey) -> None:
    """Replace a group for each year with one for each year class."""
    if problems := [f"{each.name}: {each.problem}" for each in survey.groups if each.problem not in ("", "no fish")]:
        raise SurveyError("; ".join(problems[:5]))
    catches: dict[int, dict[int, float]] = defaultdict(dict)
    for group in survey.groups:
        if group.problem:
            continue
        if group.ages is None or not group.name.isdecimal() or (group.ages.values % 1).any():
            raise SurveyError("--by cohort needs catch at whole ages, with the year of each catch")
        values, counts, plus_group = group.ages
        for age, count in list(zip(values.astype(int).tolist(), counts.tolist(), strict=True))[
            : values.size - plus_group
        ]:
            catches[int(group.name) - age][age] = count
    survey.groups = []
    for born, catch in sorted(catches.items()):
        caught = [age for age, count in catch.items() if count]
        if len(caught) < 3:
            survey.groups.append(Group(str(born), problem="the year class was caught at fewer than three ages"))
        else:
            ages = np.arange(min(caught), max(caught) + 1)
            table = Frequency(ages.astype(np.float64), np.array([catch.get(age, 0.0) for age in ages.tolist()]))
            survey.groups.append(Group(str(born), ages=table))
    if survey.measure == "fish":
        survey.measure = "rate"  # catches of different years are not one sample
    survey.warn(
        "year classes",
        "Each year class was followed through the years, without any plus group. That needs catch rates, or a like "
        "effort in each year. Heincke's Z runs high for a year class that is not followed to its end.",
    )

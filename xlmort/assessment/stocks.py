"""Giving each group of a survey its own life history."""

from collections.abc import Mapping
from typing import Any

from ..notation import plain
from ..surveys.errors import quoted
from ..surveys.survey import CM_PER_UNIT, Survey
from .outcome import Given

Stocks = Mapping[str, Mapping[str, Any]]


def by_name(table: Survey, survey: Survey) -> dict[str, dict[str, Any]]:
    """A table of life histories, with L∞ in the survey's unit. Where either has no unit, they share one."""
    scale = CM_PER_UNIT[table.unit] / CM_PER_UNIT[survey.unit] if table.unit and survey.unit else 1
    if table.unit and not survey.unit:
        survey.warn("unit", f"The life histories give L∞ in {table.unit}, and the lengths were taken to be so too.")
    for finding in table.warnings:
        survey.warn(finding.kind, f"In the life histories: {finding}")
    for group in table.groups:
        if group.problem:
            survey.warn("life history", f"In the life histories, {group.name}: {group.problem}.")
    return {
        group.name: {key: value * scale if key == "L" else value for key, value in group.stock.items()}
        for group in table.groups
    }


def _words(name: str) -> frozenset[str]:
    return frozenset(plain(name).replace(",", " ").replace("_", " ").split())


def give_life_histories(survey: Survey, given: Given, stocks: Stocks) -> None:
    """A stock goes to each group whose name, with what --where picked, holds the stock's. The closest match wins."""
    if survey.kind != "stocks":  # what was typed overrules a column of the file
        for group in survey.groups:
            group.stock = {key: value for key, value in group.stock.items() if key not in given.stock}
    picked = [each.values[0] for each in survey.reading.where if each.keep and len(each.values) == 1]
    names, used, lacking = {name: _words(name) for name in stocks}, set(), []
    for group in survey.groups if stocks else ():
        whole, parts = _words(" ".join([group.name, *picked])), set(map(_words, [*group.name.split(", "), *picked]))
        fitting = [
            name
            for name in ([group.name] if group.name in stocks else names)
            if names[name] in (whole, _words(group.name))
            or set(map(_words, name.split(", "))) <= parts
            or names[name] in parts
        ]
        if fitting:
            used.add(best := max(fitting, key=lambda name: len(names[name])))
            group.stock |= stocks[best]
        else:
            lacking.append(group.name)
    if unused := [name for name in stocks if name not in used and stocks[name]]:
        text = f"No group is named {quoted(unused)}, so those life histories were not used."
        if lacking:
            survey.warn("life history", f"{text} None was found for {quoted(lacking)}.")
        else:
            survey.note("life history", text)
    if len(survey.groups) > 1 and given.stock:
        _say_what_is_shared(survey, given)


def _say_what_is_shared(survey: Survey, given: Given) -> None:
    species = {each.column for each in survey.reading.having("species", "genus")}
    sharing = [each for each in survey.groups if {"L", "K", "tmax", "M"} & (given.stock.keys() - each.stock.keys())]
    if survey.kind != "stocks" and len(sharing) > 1 and any(species & set(each.columns) for each in survey.reading.by):
        survey.warn(
            "shared life history",
            f"One life history was applied to {len(sharing):,} groups of different species or stocks. Give each its "
            "own on the Reading sheet, or with --life-history; or pick one with --where.",
        )
    else:
        survey.note("life history", "The values given apply to every group that has none of its own.")

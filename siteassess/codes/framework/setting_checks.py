"""Warnings that something the user gave was not used, or is not a value that the code could give."""

import numpy as np

from siteassess.codes.framework.base import Case, Result
from siteassess.codes.framework.design import Correction, Design
from siteassess.notes import Flag, Where
from siteassess.survey.feature import SCORE

_RISK_SETTINGS = ("return_period", "importance_level", "design_life", "limit_state", "region")
_BASIC_SPEEDS = (10.0, 120.0)  # m/s, as for `Design.basic_speed`


def _is_given(case: Case, name: str) -> bool:
    if name in Design.model_fields:
        return getattr(case.design, name) != Design.model_fields[name].default
    return name in case.options.model_fields_set


def unused(case: Case, names: tuple[str, ...], why: str, where: Where = True) -> Flag:
    """A check for whichever of these design settings and options were given."""
    given = [name for name in names if _is_given(case, name)]
    text = f"{' and '.join(given)} {'is' if len(given) == 1 else 'are'} not used: {why}."
    return Flag("setting-ignored", text, where & bool(given), check=True)


def setting_flags(case: Case, result: Result) -> list[Flag]:
    code, roof = case.code, case.design.roof_height
    not_taken = [name for name in _RISK_SETTINGS if not code.uses(name) and _is_given(case, name)]
    shelter = any(correction.count for _, correction in case.corrected("shielding"))
    restored = [direction for direction, correction in case.corrected("hill") if correction.restore]
    set_aside = np.zeros(len(case.z), bool)
    for found in case.searches.values():
        set_aside |= found.set_aside[:, restored, SCORE].any(axis=1)
    return [
        Flag(
            "setting-ignored",
            "No feature was set aside there, so none is restored.",
            bool(restored) & ~set_aside,
            check=True,
        ),
        Flag(
            "setting-ignored",
            f"{code.title} does not use {' or '.join(not_taken)}. The speed is a {result.meaning}.",
            bool(not_taken),
            check=True,
        ),
        unused(
            case,
            ("roof_height",),
            "the height is above it, so h is taken as the height and only buildings as tall can shelter",
            case.z > (roof or np.inf),
        ),
        Flag(
            "setting-ignored",
            f"{code.title} has no shielding factor, so the typed shielding buildings are not used.",
            shelter and result.shielding(0) is None,
            check=True,
        ),
        Flag(
            "setting-ignored",
            "No house class is given here, so its corrections are not used.",
            bool(case.corrected("house")) and not _has_house(result),
            check=True,
        ),
        _out_of_range(case, result),
    ]


def _has_house(result: Result) -> bool:
    houses = result.houses()
    return bool(houses and houses.applies[0])


def _out_of_range(case: Case, result: Result) -> Flag:
    """The engineer has the last word, so such a value is used."""
    ranges = {next(iter(result.factors)): _BASIC_SPEEDS} | case.code.ranges
    corrected = {(correction.factor, direction) for direction, correction in case.corrected("factor")}
    faults: dict[str, None] = {}
    nearest = []
    for name in result.factors:
        low, high = ranges.get(name, (0.0, np.inf))
        for d, direction in enumerate(case.code.directions):
            typed = (name, d) in corrected or name in case.options.model_fields_set
            if typed and not low <= (value := float(result.factors[name].value[0, d])) <= high:
                faults[f"{name} = {value:g} is outside {low:g} to {high:g}"] = None
                within = min(max(value, low), high)
                nearest.append(
                    Correction(kind="factor", direction=direction, factor=name, value=within, reason="range")
                )
    return Flag(
        "factor-out-of-range",
        f"{'; '.join(faults)}, the range under {case.code.title}. It is used as typed; the nearest value in the range "
        "may be meant.",
        bool(faults),
        check=True,
        otherwise=lambda: case.speeds_with(corrections=[*case.corrections, *nearest]),
    )

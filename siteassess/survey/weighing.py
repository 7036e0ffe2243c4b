"""Weighing one edge against each of its feet, by a code's own formula. Compiled.

A line marked "Skip" only saves time, by the rule's `Bounds`.
"""

from typing import Any, NamedTuple

from siteassess.compiled.tuning import called, inlined, unchecked
from siteassess.notes import Array
from siteassess.survey import crests, feet, landforms, skipping, slopes, surroundings
from siteassess.survey.crests import Edge
from siteassess.survey.feature import (
    BASE,
    CUT,
    ESCARPMENT,
    FIELDS,
    FOOT,
    HALF,
    HALF_HEIGHT,
    HEIGHT,
    HILL,
    KIND,
    RIDGE,
    RIVALS,
    SCORE,
    SHAPE_IN_PLAN,
    SITE_BELOW,
    TOP,
    WHOLE_SLOPES,
    X,
)
from siteassess.survey.feet import FOOT_LEVEL, FOOT_SHARE
from siteassess.survey.profile import UPWIND, Section, falls_to
from siteassess.survey.skipping import Bounds
from siteassess.survey.surroundings import Plan

# The features found for a direction: the one that governs, one that is not the site's own landform, and one that fails
# the code's own conditions.
KEPT, SET_ASIDE, REFUSED = range(3)


class Rule(NamedTuple):
    """A code's formula, for one site and direction. `hills.HillRule` explains the first five."""

    score: Any
    admits: Any
    detail: int
    upwind: Bounds
    downwind: Bounds
    z: float
    parameter: float


class Work(NamedTuple):
    """What is being weighed, and the results so far."""

    plan: Plan
    look_apart: bool  # whether to weigh crests that can only be set aside
    lowest_between: Array  # at each sample upwind, the lowest level between there and the site
    descent: Array  # space for a `Descent`
    feet: Array
    feature: Array
    found: Array  # [KEPT to REFUSED, field]


@inlined()
def weigh_edge(section: Section, edge: Edge, lowest: float, rule: Rule, work: Work) -> None:
    """No ground upwind of the edge is below `lowest`."""
    top = section.z[edge.summit]
    best = work.found[KEPT, SCORE]
    distance = skipping.least_distance(section, edge)
    bounds = rule.downwind if edge.sample <= section.site else rule.upwind
    least = max(distance / skipping.reach(bounds, best), section.noise)  # the least H that could govern
    ridge_up_to = 0.0  # a lower feature falls away before the site, so it can only reach it as a ridge
    if rule.detail == HALF_HEIGHT and edge.sample <= section.site:
        ridge_up_to = (section.z[edge.sample] - work.lowest_between[edge.sample]) / slopes.FAR_SIDE
        least = max(least, min(ridge_up_to, distance / skipping.reach(rule.upwind, best)))
    if top - lowest < least:
        return  # Skip
    descent = feet.descend(section, edge, lowest, unchecked(work.descent))
    if descent.height < ridge_up_to:
        bounds = rule.upwind
    if descent.height < least or _is_out_of_reach(section, edge, bounds, descent.height, distance):
        return  # Skip
    far_least = distance * best / bounds.far_strength
    if far_least > least and skipping.is_far_behind(section, edge, descent.height, distance):
        least = far_least
        if descent.height < least:
            return  # Skip
    if not work.look_apart and distance > descent.height and landforms.is_wholly_parted(section, edge, descent.height):
        return

    longest = skipping.longest_half(section, edge, bounds, descent.height, best)
    for row in range(feet.list_feet(section, edge, descent, longest, work.feet)):
        base, share = work.feet[row, FOOT_LEVEL], work.feet[row, FOOT_SHARE]
        if top - base < least:
            continue  # Skip
        own = rule.upwind if top - base < ridge_up_to else bounds
        rough_length = _rough_half_length(section, edge, base)
        half_lengths = (
            skipping.least_half_length(section, edge, base),
            skipping.most_half_length(section, edge, rough_length),
        )
        if not skipping.could_score(own, share * (top - base), half_lengths, distance, work.found[KEPT, SCORE]):
            continue  # Skip
        _measure_face(section, edge, base, rough_length, work.feature)
        work.feature[HEIGHT] *= share
        if work.feature[HEIGHT] >= section.noise:
            _weigh_as_each_kind(section, edge, rule, work)


@inlined()
def _is_out_of_reach(section: Section, edge: Edge, bounds: Bounds, greatest: float, distance: float) -> bool:
    if distance < skipping.zone(bounds, greatest, 0.5):
        return False
    rough_length = _rough_half_length(section, edge, section.z[edge.summit] - greatest)
    longest = skipping.most_half_length(section, edge, rough_length)
    return distance >= skipping.zone(bounds, greatest, longest)


@inlined()
def _rough_half_length(section: Section, edge: Edge, base: float) -> float:
    """Lu from the edge itself, before the crest is placed."""
    i = edge.sample
    return section.s[i] - falls_to(section, (section.z[i] + base) / 2, i, UPWIND)


@inlined()
def _measure_face(section: Section, edge: Edge, base: float, rough_length: float, feature: Array) -> None:
    """H, Lu and x of the face from an edge down to a foot."""
    i = edge.sample
    crest = crests.place_crest(section, edge, max(rough_length, 0.5))
    rise = max(crest.level - base, 1e-6)
    half_length = max(crest.position - falls_to(section, crest.level - rise / 2, i, UPWIND), 0.5)
    feature[TOP] = crest.level
    feature[BASE] = base
    feature[X] = -crest.position
    feature[HALF] = half_length
    feature[HEIGHT] = rise * crests.crest_share(section, edge, crest, rise / (2 * half_length), half_length)
    feature[SITE_BELOW] = crest.level - section.z[section.site]


@inlined()
def _score(rule: Rule, feature: Array) -> float:
    return rule.score(feature, rule.z, rule.parameter)


@called()
def _weigh_as_each_kind(section: Section, edge: Edge, rule: Rule, work: Work) -> None:
    """One that is between the kinds is weighed as a ridge, and as an escarpment with a share of its height."""
    feature = work.feature
    feature[KIND] = ESCARPMENT
    if rule.detail == HALF_HEIGHT and _score(rule, feature) <= work.found[KEPT, SCORE]:
        return  # Skip: it could score no more as a ridge
    feature[FOOT] = falls_to(section, 0.98 * feature[BASE] + 0.02 * feature[TOP], edge.sample, UPWIND)
    height = feature[HEIGHT] * feet.nearness(-feature[X] - feature[FOOT], feature[HALF])
    if rule.detail == WHOLE_SLOPES:
        slopes.measure_whole_slopes(section, edge, feature)
    ridge = slopes.ridge_degree(section, edge, feature)
    for kind, share in ((RIDGE, 1.0 if ridge > 0 else 0.0), (ESCARPMENT, 1 - ridge)):
        feature[KIND], feature[HEIGHT] = kind, share * height
        if feature[HEIGHT] >= section.noise:
            _weigh_feature(section, edge, rule, work)


@inlined()
def _weigh_feature(section: Section, edge: Edge, rule: Rule, work: Work) -> None:
    """Keep a feature if it is the strongest of its sort. One that is partly the site's landform counts in part."""
    feature, found = work.feature, work.found
    feature[SCORE] = _score(rule, feature)
    if feature[SCORE] <= found[KEPT, SCORE] + 1e-9:
        return
    parted = landforms.parted(section, edge, feature)
    if parted == 1 and feature[SCORE] <= found[SET_ASIDE, SCORE]:
        return  # Skip
    if rule.detail >= SHAPE_IN_PLAN and feature[KIND] == RIDGE and surroundings.is_round(work.plan, feature):
        feature[KIND] = HILL
        feature[SCORE] = _score(rule, feature)
    if rule.detail == RIVALS:
        surroundings.measure_rivals(work.plan, feature)
    feature[CUT] = slopes.is_cut_off(section, feature)
    if parted > 0:
        if rule.admits(feature, rule.parameter):
            _keep_if_stronger(feature, found[SET_ASIDE])
        feature[HEIGHT] *= 1 - parted
        if feature[HEIGHT] < section.noise:
            return
        feature[SCORE] = _score(rule, feature)
    _keep_if_stronger(feature, found[KEPT if rule.admits(feature, rule.parameter) else REFUSED])


@inlined()
def _keep_if_stronger(feature: Array, strongest: Array) -> None:
    if feature[SCORE] > strongest[SCORE] + 1e-9:
        for field in range(FIELDS):
            strongest[field] = feature[field]

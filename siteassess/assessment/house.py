"""From a house standard's arrays to the typed record. The site is row 0."""

from siteassess.codes.framework.factor import USER
from siteassess.codes.framework.house import Houses
from siteassess.records import House, HouseStep


def describe_house(houses: Houses | None) -> House | None:
    if not houses or not houses.applies[0]:
        return None
    steps = tuple(
        HouseStep(
            name=step.name,
            value=step.choices[step.used[0]],
            derived=step.choices[step.derived[0]],
            choices=step.choices,
            origin=step.origin if step.given is None else USER,
            working=step.working(),
            doubt=step.doubt,
        )
        for step in houses.steps
    )
    return House(
        houses.standard, str(houses.classes[0]), str(houses.derived[0]), steps, houses.scope, bool(houses.too_high[0])
    )

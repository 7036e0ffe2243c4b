"""A street address as its parts, for addresses that put the number before the street."""

import re
from dataclasses import dataclass

from siteassess.addresses.words import STREET_TYPES, words

_UNIT_WORDS = {"unit", "flat", "apt", "apartment", "suite", "shop", "villa", "townhouse", "u"}
_NUMBER = re.compile(r"(?:(\w+)/)?(\d+[a-z]?(?:-\d+[a-z]?)?)")


@dataclass(frozen=True)
class Parts:
    unit: str
    number: str
    street: tuple[str, ...]
    locality: tuple[str, ...]
    postcode: str

    @property
    def key(self) -> str:
        """The same for any two that can match."""
        return f"{self.number} {self.street[0] if self.street else ''}"

    def is_at(self, listed: "Parts") -> bool:
        """Whether this typed address names a listed one. It may leave parts out, but none may differ."""
        typed = self.street + self.locality  # with no commas, only the listed address shows where the street ends
        street, locality = typed[: len(listed.street)], typed[len(listed.street) :]
        return (
            self.number == listed.number
            and street == listed.street
            and set(locality) <= set(listed.locality)
            and all(not a or not b or a == b for a, b in ((self.unit, listed.unit), (self.postcode, listed.postcode)))
        )


def split_address(address: str) -> Parts:
    text = re.sub(r"\s*/\s*", "/", address)
    fields = [field for field in map(words, re.sub(r",\W*(?=,|$)", "", text).split(",")) if field]
    fields = [field for field in fields if field not in (["new", "zealand"], ["nz"], ["australia"])]
    postcode = ""
    if sum(map(len, fields)) > 2 and re.fullmatch(r"\d{4,5}", fields[-1][-1]):
        postcode = fields[-1].pop()
    unit = number = ""
    for k, field in enumerate(fields):  # a building's name, or the unit, may come first
        if len(field) > 1 and field[0] in _UNIT_WORDS and (len(field[1]) == 1 or re.search(r"\d", field[1])):
            field.pop(0)
            if "/" not in field[0]:
                unit = field.pop(0)
        if field and (found := _NUMBER.fullmatch(field[0])):
            unit, number = found[1] or unit, found[2]
            fields = [field[1:], *fields[k + 1 :]]
            break
    first, *rest = [field for field in fields if field] or [[]]
    end = len(first)
    if not rest:  # the street then ends at its type; "St" at the start is Saint
        end = next((k + 1 for k, word in enumerate(first) if k and word in STREET_TYPES), end)
    locality = first[end:] + [word for field in rest for word in field]
    return Parts(unit, number, tuple(first[:end]), tuple(locality), postcode)

"""Every annex, and the names by which it may be asked for."""

from siteassess.codes.en1991.annex import RECOMMENDED
from siteassess.codes.en1991.annexes import tabled
from siteassess.codes.en1991.annexes.germany import GERMANY
from siteassess.codes.en1991.annexes.italy import ITALY
from siteassess.codes.en1991.annexes.uk import UNITED_KINGDOM

_LISTED = (
    tabled.BELGIUM, tabled.DENMARK, tabled.FINLAND, tabled.FRANCE, GERMANY, ITALY, tabled.LUXEMBOURG,
    tabled.NETHERLANDS, tabled.PORTUGAL, tabled.SINGAPORE, tabled.SPAIN, UNITED_KINGDOM, RECOMMENDED,
)  # fmt: skip
ANNEXES = {annex.name: annex for annex in _LISTED}
OTHER_NAMES = {annex.country.lower(): annex.name for annex in _LISTED if annex.country} | {
    "gb": "uk",
    "great britain": "uk",
    "the netherlands": "nl",
}

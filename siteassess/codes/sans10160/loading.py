"""What SANS 10160-3 declares of its pressures. Its Section 8 is not at hand, so EN's tables stand in."""

from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.zoning import Coefficient
from siteassess.codes.shared.en_pressures.loading import en_loading

_NO_HELP = ("No help from inside", Coefficient((0.0,), "SANS 8.3.9.1", "for where internal pressure would help"))


def _say_borrowed(case: LoadCase) -> None:
    case.say(
        "borrowed-tables",
        "Section 8 of SANS 10160-3 is not at hand, so the coefficients and their clause numbers are those of EN "
        "1991-1-4. Two South African programs have the same c_pe,10 for walls, and for monopitch and duopitch roofs "
        "of 5° to 45°. The rest is unverified: check it against your copy.",
        check=True,
    )


LOADING = en_loading(_say_borrowed, by_height=("c_r", "c_o"), more_inside=(_NO_HELP,))

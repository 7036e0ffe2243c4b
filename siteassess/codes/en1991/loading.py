"""What EN 1991-1-4 declares of its pressures."""

from siteassess.codes.en1991.annex import RECOMMENDED
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.shared.en_pressures.loading import en_loading


def _say_recommended(case: LoadCase) -> None:
    text = "The pressure coefficients are EN's recommended values."
    national = case.annex not in ("", RECOMMENDED.name)
    if national:
        text += (
            " The National Annex sets only the speed here: check whether it changes Section 7, and override what it "
            "does."
        )
    case.say("annex-coefficients", text, check=national)


LOADING = en_loading(_say_recommended, by_height=("c_r", "c_o", "c_e", "c_eT"))

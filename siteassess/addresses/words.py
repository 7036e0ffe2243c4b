"""An address as words that can be compared."""

import re
import unicodedata

_SHORT = {
    "street": "st", "saint": "st", "road": "rd", "avenue": "ave", "av": "ave", "drive": "dr", "place": "pl",
    "terrace": "tce", "crescent": "cres", "lane": "ln", "parade": "pde", "highway": "hwy", "court": "ct", "close": "cl",
    "mount": "mt", "boulevard": "blvd", "grove": "gr", "square": "sq",
}  # fmt: skip
STREET_TYPES = (set(_SHORT.values()) - {"mt"}) | {"way", "esplanade", "circuit", "cct", "quay", "rise"}


def words(address: str) -> list[str]:
    """Lower-case words without accents, with street types shortened and the country dropped."""
    text = "".join(c for c in unicodedata.normalize("NFKD", address.lower()) if not unicodedata.combining(c))
    text = re.sub(r"[ ,]+(new zealand|nz|australia)\W*$", "", text.replace("'", "").replace("’", ""))
    return [_SHORT.get(word, word) for word in re.findall(r"\w+(?:[/-]\d\w*)*", text)]

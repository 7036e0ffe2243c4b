"""The base of every model that holds users' input."""

import re
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from siteassess.errors import InputError


class Model(BaseModel):
    """Frozen, with no unknown keys and no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, data: Any, what: str = "") -> Self:
        """Validate `data`, raising InputError that names each bad field."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = "; ".join(cls._describe(fault) for fault in error.errors()[:4])
            raise InputError(f"{what}: {faults}" if what else faults) from None

    @classmethod
    def _describe(cls, fault: Any) -> str:
        where = ".".join(str(part) for part in fault["loc"] if not re.search(r"^constrained-|\[", str(part)))
        if fault["type"] == "extra_forbidden":
            known = f" (known: {', '.join(cls.model_fields) or 'none'})" if len(fault["loc"]) == 1 else ""
            return f"{where} is not a known setting{known}"
        if fault["type"] == "missing":
            return f"{where} is required"
        message = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
        if isinstance(fault["input"], str | int | float):
            message += f", not {str(fault['input'])[:40]!r}"
        return f"{where} {message}".strip()

"""The settings that only CP3 Chapter V Part 2 has."""

from typing import Literal

from pydantic import Field

from siteassess.validated import Model


class Options(Model):
    size_class: Literal["A", "B", "C"] = Field(
        "A", description="A: cladding; B: up to 50 m in any dimension; C: larger"
    )

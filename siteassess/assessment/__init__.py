"""The result for one site."""

from siteassess.assessment.result import Assessment

__all__ = ["Assessment"]

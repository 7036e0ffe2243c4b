"""Many sites from a file, on the same engine as a click."""

from siteassess.batch.run import assess_batch

__all__ = ["assess_batch"]

"""Reports and exports of one site."""

from siteassess.report.writing import write_report

__all__ = ["write_report"]

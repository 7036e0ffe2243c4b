"""The command line. Commands import the engine when they run, so that `--help` is quick."""

from siteassess.cli.entry import main, run

__all__ = ["main", "run"]

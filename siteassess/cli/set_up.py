"""The command that does the first run's work ahead of time."""

from siteassess.cli import terminal
from siteassess.errors import InputError


def compile_kernels() -> None:
    """Compile the numerical loops now, so that the first answer does not wait. Run it after installing."""
    from siteassess.compiled import store
    from siteassess.engine.compiling import NOT_KEPT, compile_now

    if store.folder() is None:
        raise InputError(NOT_KEPT)
    compile_now()
    terminal.say(f"The compiled code is in {store.folder()}.")

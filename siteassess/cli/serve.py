"""The command that starts the app."""

import os
import socket
import sys
from pathlib import Path
from typing import Annotated

import typer

from siteassess.cli.options import LAYERS, Given, with_options
from siteassess.errors import InputError
from siteassess.ui import LAYERS_VARIABLE, SHARED_VARIABLE, UPLOAD_MB


@with_options(LAYERS)
def app(
    given: Given,
    port: Annotated[int, typer.Option(min=1, max=65535, help="Port to serve on.")] = 8501,
    host: Annotated[str, typer.Option(help="Address to listen on. Any but localhost turns on --shared.")] = "127.0.0.1",
    shared: Annotated[
        bool, typer.Option("--shared", help="Visitors may upload layers, but not name server paths.")
    ] = False,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Open the workbench in a browser."""
    from streamlit.web import cli

    from siteassess.sources.layers import LayerChoice, absolute, open_layers
    from siteassess.ui.warm_up import warm_up

    choice = absolute(LayerChoice.checked(given))
    open_layers(choice).open_local()
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(f"Cannot listen on {host}:{port} ({error.strerror}). Choose another --port.") from None
    warm_up()
    os.environ |= {
        LAYERS_VARIABLE: choice.model_dump_json(),
        SHARED_VARIABLE: "1" if shared else os.environ.get(SHARED_VARIABLE, ""),
    }
    headless = not browser or not sys.stdout.isatty() or (sys.platform == "linux" and not os.environ.get("DISPLAY"))
    settings = {
        "server.address": host,
        "server.port": port,
        "server.headless": headless,
        "server.showEmailPrompt": False,
        "server.maxUploadSize": UPLOAD_MB,
        "server.fileWatcherType": "none",
        "browser.gatherUsageStats": False,
        "client.toolbarMode": "minimal",
        "client.showErrorDetails": "none",
        "theme.base": "light",
        "theme.primaryColor": "#08519c",
    }
    cli.main(
        [
            "run",
            str(Path(__file__).parent.parent / "ui" / "start" / "app.py"),
            *(f"--{name}={value}" for name, value in settings.items()),
        ]
    )

"""Dagster's webserver and daemon for one study, started and stopped together."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import psutil

from warehouse import shipped
from warehouse.cli.output import say
from warehouse.errors import StudyError
from warehouse.study.folder import STUDY_VARIABLE, Folder
from warehouse.study.study import Study

HOST = "127.0.0.1"
GRACE_SECONDS = 10
_WORKSPACE = """\
load_from:
  - python_module: {module_name: warehouse.assets.definitions, location_name: floodmark}
"""


def serve(folder: Folder, port: int) -> int:
    """Returns the exit status: 0 when the user stopped it."""
    Study.open(folder)
    _require_free(port)
    home = folder.state / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(shipped.DAGSTER_YAML, home / "dagster.yaml")
    (home / "workspace.yaml").write_text(_WORKSPACE, encoding="utf-8")
    # Set outright: a shell starts background jobs with SIGINT ignored, and children inherit that.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    options = {"-w": "workspace.yaml", "-h": HOST, "-p": str(port), "--log-level": "warning"}
    dagster = psutil.Popen(
        [
            sys.executable,
            "-m",
            "dagster",
            "dev",
            *(word for pair in options.items() for word in pair),
        ],
        cwd=home,
        env=os.environ | {"DAGSTER_HOME": str(home), STUDY_VARIABLE: str(folder.root)},
        stdin=subprocess.DEVNULL,
        stdout=sys.stderr,
        start_new_session=True,
    )
    try:
        say(f"Dagster is starting at http://{HOST}:{port}. Ctrl-C stops it.")
        dagster.wait()
    except KeyboardInterrupt:
        return 0
    finally:
        _stop(dagster)
    return 1


def _require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise StudyError(f"Port {port} cannot be used: {error.strerror}. Try --port.") from None


def _stop(dagster: psutil.Popen) -> None:
    """Ask Dagster to stop, then end whatever it leaves: code servers and runs can outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(psutil.NoSuchProcess):
        family = [dagster, *dagster.children(recursive=True)]
        dagster.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        psutil.wait_procs([dagster], timeout=GRACE_SECONDS)
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(family, timeout=2)

import shutil
import signal
import socket
import subprocess
import time
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import FLOODMARK, floodmark, record, value, write_study

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def wait_for_port(port, server):
    for _ in range(360):
        assert server.poll() is None
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.5)
    pytest.fail("the UI did not start")


def materialise_in_browser(chromium, port):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page()
        page.set_default_timeout(120_000)
        page.goto(f"http://127.0.0.1:{port}/automation")
        expect(page.get_by_text("daily_refresh").first).to_be_visible(timeout=120_000)
        page.goto(f"http://127.0.0.1:{port}/locations/floodmark/jobs/refresh")
        page.get_by_role("button", name="Materialize all").click()
        page.get_by_text("Launched run").wait_for()
        page.goto(f"http://127.0.0.1:{port}/runs")
        expect(page.get_by_text("Success", exact=True).first).to_be_visible(timeout=300_000)


def test_the_graph_is_materialised_from_the_ui_and_ctrl_c_stops_everything(tmp_path):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on the PATH")
    study = write_study(tmp_path, {"a": record()})
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert "cannot be used" in floodmark("ui", study, "--port", port).stderr
    server = psutil.Popen([FLOODMARK, "ui", study, "--port", str(port)], stdin=subprocess.DEVNULL)
    try:
        wait_for_port(port, server)
        materialise_in_browser(chromium, port)
        family = server.children(recursive=True)
        assert any("daemon" in " ".join(process.cmdline()) for process in family)
        sockets = [s for process in family for s in process.net_connections()]
        assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}
    finally:
        server.send_signal(signal.SIGINT)
        status = server.wait(60)
    assert status == 0
    assert not [p for p in family if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]
    assert value(study, "SELECT daily_peak_m3s FROM flood_outlook('a', 80, 3)") > 0

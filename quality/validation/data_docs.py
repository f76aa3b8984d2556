"""Data Docs by the library's renderers, in a frame that needs no network.

Its own frame takes scripts and styles from several hosts, without which its index is blank, and
reports each view of a page to its makers.
"""

import shutil
from collections.abc import Sequence
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, FileSystemLoader

from quality.suite import library
from quality.validation.running import ROWS
from quality.validation.suites import OURS

INDEX = "index.html"
_TEMPLATES = Path(__file__).parent / "templates"


class Site:
    def __init__(self, root: Path) -> None:
        render = library().render
        renderers = import_module(".renderer", render.__name__)
        self.view = import_module(".view", render.__name__).DefaultJinjaPageView()
        self.view.env.loader = ChoiceLoader([FileSystemLoader(_TEMPLATES), self.view.env.loader])
        self.view.env.auto_reload = False
        self.of_suite = renderers.ExpectationSuitePageRenderer()
        self.of_result = renderers.ValidationResultsPageRenderer()
        self.root = root
        self.entries: list[dict[str, Any]] = []
        for section in ("expectations", "validations"):
            shutil.rmtree(root / section, ignore_errors=True)
        root.mkdir(parents=True, exist_ok=True)

    def add(self, suite: Any, result: Any) -> None:
        """At the library's own depths, since its pages link to each other."""
        name = suite.name.replace(".", "/")
        pages = {
            "rules": f"expectations/{name}.html",
            "result": f"validations/{name}/{OURS}/latest/published.html",
        }
        failed = [one for one in result.results if not one.success and one.result.get(ROWS)]
        self._write(pages["rules"], self.of_suite.render(suite), name=suite.name)
        self._write(pages["result"], self.of_result.render(result), name=suite.name, failed=failed)
        self.entries.append(
            {"name": suite.name, "success": result.success} | pages | result.statistics
        )

    def _write(self, page: str, document: Any, **values: Any) -> None:
        html = self.view.render(document, root="../" * page.count("/"), **values)
        (self.root / page).parent.mkdir(parents=True, exist_ok=True)
        (self.root / page).write_text(html, encoding="utf-8")

    def finish(self, study: str, published: datetime, ran: datetime, unrun: Sequence[str]) -> None:
        html = self.view.env.get_template(INDEX).render(
            name=study, entries=self.entries, published=published, ran=ran, unrun=unrun
        )
        (self.root / INDEX).write_text(html, encoding="utf-8")

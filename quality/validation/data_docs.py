"""Data Docs by the library's renderers, in a frame that needs no network.

Its own frame takes scripts and styles from five hosts, without which its index is blank, and
reports each view of a page to its makers.
"""

import re
import shutil
from collections.abc import Sequence
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, FileSystemLoader

from quality.suite import library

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
            (root / section).mkdir(parents=True, exist_ok=True)

    def add(self, suite: Any, result: Any) -> None:
        page = re.sub(r"[^\w.-]", "_", suite.name) + ".html"
        for section, document in (
            ("expectations", self.of_suite.render(suite)),
            ("validations", self.of_result.render(result)),
        ):
            html = self.view.render(document, name=suite.name)
            (self.root / section / page).write_text(html, encoding="utf-8")
        entry = {"name": suite.name, "page": page, "success": result.success}
        self.entries.append(entry | result.statistics)

    def finish(self, study: str, published: datetime, ran: datetime, unrun: Sequence[str]) -> None:
        html = self.view.env.get_template(INDEX).render(
            name=study, entries=self.entries, published=published, ran=ran, unrun=unrun
        )
        (self.root / INDEX).write_text(html, encoding="utf-8")

"""Asking the servers whether a refresh is needed, without loading the readers."""

import json
import re
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Event

from warehouse import system
from warehouse.downloads.client import NOT_MODIFIED, Client
from warehouse.downloads.exchange import Answer
from warehouse.downloads.limits import DownloadError, Limits
from warehouse.study.folder import Folder
from warehouse.study.settings.downloads import Download
from warehouse.study.standstill import Copy, raw_settings

LIMITS = Limits()
_AT_ONCE = 4
# Open-Meteo's.
_TIME_TAKEN = re.compile(rb'"generationtime_ms"\s*:\s*[-+.\deE]+')
# What a probe was told, by study and request, so that the refresh after it does not ask again.
_heard: dict[Folder, dict[str, Answer | DownloadError]] = {}


@contextmanager
def probed(folder: Folder, copies: Mapping[str, Copy]) -> Iterator[bool]:
    """Whether any download that is due may have news. A refresh inside gets the answers."""
    asked, moment, has_news = last_asked(folder), time.time(), Event()
    due = [
        entry
        for entry in map(Download.model_validate, raw_settings(folder).get("downloads", ()))
        if not _is_recent(entry, copies.get(entry.path), asked, moment)
    ]
    heard = _heard[folder] = {}

    def ask(entry: Download) -> None:
        if has_news.is_set():  # the refresh will fetch the rest
            return
        conditions = copies[entry.path].conditions if entry.path in copies else {}
        answer = _answer(entry, conditions, folder.downloads / entry.path)
        heard[_request(entry, conditions)] = answer
        if isinstance(answer, DownloadError) or answer.status != NOT_MODIFIED:
            has_news.set()

    try:
        with ThreadPoolExecutor(_AT_ONCE) as threads:
            list(threads.map(ask, due))
        paced = {entry.path: moment for entry in due if entry.every_minutes}
        if paced and not has_news.is_set():
            system.write(_times(folder), json.dumps(asked | paced).encode())
        yield has_news.is_set()
    finally:
        _heard.pop(folder, None)


def first_answer(
    client: Client, folder: Folder, entry: Download, conditions: Mapping[str, str]
) -> Answer:
    """The probe's, if it has just made this request."""
    heard = _heard.get(folder, {}).pop(_request(entry, conditions), None)
    if isinstance(heard, DownloadError):
        raise heard
    return heard or client.get(client.url, conditions)


def last_asked(folder: Folder) -> dict[str, float]:
    """When probes last found downloads unchanged, in Unix seconds. That counts as a fetch."""
    with suppress(OSError, ValueError):
        return json.loads(_times(folder).read_bytes())
    return {}


def steady(content: bytes) -> bytes:
    """Without what differs at every call."""
    return _TIME_TAKEN.sub(b"", content)


def _times(folder: Folder) -> Path:
    return folder.state / "asked.json"


def _is_recent(entry: Download, copy: Copy | None, asked: Mapping[str, float], now: float) -> bool:
    if copy is None or copy.fetched is None:
        return False
    return 0 <= now - max(copy.fetched, asked.get(entry.path, 0)) < 60 * entry.every_minutes


def _request(entry: Download, conditions: Mapping[str, str]) -> str:
    return entry.model_dump_json() + json.dumps(conditions)


def _answer(entry: Download, conditions: Mapping[str, str], copy: Path) -> Answer | DownloadError:
    """Content that equals the copy is given as `NOT_MODIFIED`, since many servers have no tags."""
    try:
        with closing(Client(entry, LIMITS)) as client:
            answer = client.get(client.url, conditions)
    except DownloadError as error:
        return error
    with suppress(OSError):
        if steady(client.secrets.masked(answer.body)) == steady(copy.read_bytes()):
            return Answer(answer.url, NOT_MODIFIED, {}, b"")
    return answer

"""Bringing the copy of one download up to date. Only a file that can be read replaces it."""

import gzip
import os
import re
from contextlib import closing
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from warehouse import system
from warehouse.downloads import pages
from warehouse.downloads.client import NOT_MODIFIED, Client
from warehouse.downloads.limits import CHECK_ADDRESS, DownloadError, Limits
from warehouse.downloads.probe import first_answer, steady
from warehouse.downloads.secrets import Secrets
from warehouse.errors import InputError
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.forecasts.any_forecast import require_any_sound
from warehouse.readers.sheets.archives import unpack
from warehouse.study.settings.downloads import Download
from warehouse.study.study import Study

LIMITS = Limits()
_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|title|h1)\b", re.I)


@dataclass(frozen=True)
class Version:
    """What the server called a copy. That holds while the entry and the copy are the same."""

    fingerprint: str | None = None
    etag: str | None = None
    last_modified: str | None = None

    @property
    def conditions(self) -> dict[str, str]:
        given = {"If-None-Match": self.etag, "If-Modified-Since": self.last_modified}
        return {name: value for name, value in given.items() if value}


def fetch(study: Study, download: Download, known: Version, limits: Limits = LIMITS) -> Version:
    """Raises InputError, with no secret in it, and then leaves the copy as it was."""
    try:
        return _fetch(study, download, known, limits)
    except DownloadError as error:
        line, cause, remedy = None, error.cause, error.remedy
    except InputError as error:
        line, cause, remedy = error.line, error.cause, error.remedy
    except OSError as error:
        line, cause, remedy = None, f"it cannot be saved ({error.strerror})", "Check the disk."
    raise InputError(download.path, line, f"the download failed: {cause}", remedy)


def has_copy(study: Study, download: Download, known: Version) -> bool:
    """Whether the copy in use is the known one, from the entry as it is now."""
    copy = study.folder.downloads / download.path
    if os.path.lexists(study.folder.root / download.path):
        return False
    try:
        return known.fingerprint == _fingerprint(download, copy.read_bytes())
    except OSError:
        return False


def _fetch(study: Study, download: Download, known: Version, limits: Limits) -> Version:
    if os.path.lexists(study.folder.root / download.path):
        cause = "the study has a file of this name, which is loaded instead"
        raise DownloadError(cause, "Give the download another path, or remove that file.")
    copy = study.folder.downloads / download.path
    earlier = copy.read_bytes() if copy.is_file() else None
    is_known = earlier is not None and known.fingerprint == _fingerprint(download, earlier)
    with closing(Client(download, limits)) as client:
        answer = first_answer(client, study.folder, download, known.conditions if is_known else {})
        if answer.status == NOT_MODIFIED:
            return known
        content, page_count = pages.whole(client, answer)

    content = client.secrets.masked(content)
    if copy.suffix.lower() == ".gz" and not content.startswith(b"\x1f\x8b"):
        content = gzip.compress(content, mtime=0)  # it was unpacked on the way
    if earlier is not None and steady(content) == steady(earlier):
        content = earlier
    else:
        study.folder.downloads.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=study.folder.downloads, ignore_cleanup_errors=True) as drafts:
            draft = Path(drafts, copy.name)
            _write(draft, content)
            _require_readable(study, draft, download.path, client.secrets)
            copy.parent.mkdir(parents=True, exist_ok=True)
            system.patiently(lambda: system.replace(draft, copy))

    # An unchanged first page says nothing of the others.
    said = answer.headers if page_count == 1 else {}
    tags = (said.get(name, "") for name in ("ETag", "Last-Modified"))
    harmless = (tag if tag and not client.secrets.show_in(tag) else None for tag in tags)
    return Version(_fingerprint(download, content), *harmless)


def _require_readable(study: Study, draft: Path, name: str, secrets: Secrets) -> None:
    for source in unpack(draft, name, FileSettings()):
        if secrets.show_in(source.data) or secrets.show_in(source.head):
            cause = "the file repeats a secret where it cannot be masked"
            raise DownloadError(cause, "Ask for it as plain UTF-8 text.")
        if source.name == name and _WEB_PAGE.match(source.head):
            raise DownloadError("the server sent a web page instead of data", CHECK_ADDRESS)
    if name.startswith("forecasts/"):
        require_any_sound(study.forecasts(draft, None, name).rows)  # basins are not yet loaded
        return
    found = study.records(draft, name)
    if not (found.values.value.notna().any() or found.headers or found.thresholds):
        raise DownloadError("the answer holds no values", CHECK_ADDRESS)


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _fingerprint(download: Download, content: bytes) -> str:
    digest = sha256(content)
    digest.update(download.model_dump_json(exclude={"every_minutes"}).encode())
    return digest.hexdigest()

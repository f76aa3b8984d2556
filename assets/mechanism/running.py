"""Running assets in order, while the workers go on with the tables whose inputs are ready."""

import time
from collections.abc import Iterator, Sequence

from . import results
from .asset import Asset
from .derive import Derivation
from .results import Result
from .workspace import Workspace

_MOST_AT_ONCE = 4
_LOOK_SECONDS = 0.01


def in_order(assets: Sequence[Asset], workspace: Workspace) -> Iterator[Result]:
    unmade, begun = {asset.name: asset for asset in assets}, workspace.begun

    def begin_others() -> None:
        for name, asset in unmade.items():
            if sum(derivation.is_busy for derivation in begun.values()) >= _MOST_AT_ONCE:
                return
            if asset.step and name not in begun and unmade.keys().isdisjoint(asset.after):
                begun[name] = Derivation(asset.step, workspace)

    for asset in assets:
        workspace.progress.begin(asset.name)
        if asset.step and asset.name not in begun:
            begun[asset.name] = Derivation(asset.step, workspace)
        begin_others()
        while asset.step and asset.name in unmade:
            while not (name := next((n for n in unmade if n in begun and begun[n].is_ready), "")):
                time.sleep(_LOOK_SECONDS)
            begun[name].advance()
            if not begun[name].is_busy:
                del unmade[name]
            begin_others()
        unmade.pop(asset.name, None)
        yield results.run(asset, workspace)

"""The folder `assets`, under a name that no user's Dagster project has taken."""

from warehouse import shipped

__path__ = [str(shipped.ASSETS)]

"""The Dagster assets: a folder a subject, and the mechanism that they share.

Imports within this folder are relative, since it is loaded as `warehouse.assets`.
"""

"""The science: arrays in, arrays or small dataclasses out. No files, SQL or Dagster."""

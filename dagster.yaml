# `floodmark ui` copies this into the study's .floodmark/dagster/ at every start.
telemetry:
  enabled: false

# Runs start at once and queue on the study's own lock, which a killed run cannot leave held.
run_coordinator:
  module: dagster.core.run_coordinator
  class: DefaultRunCoordinator

python_logs:
  managed_python_loggers: [floodmark]
  python_log_level: INFO

# Otherwise the UI asks new users to sign up to a mailing list.
nux:
  enabled: false

# The settings of `dg dev` in this checkout. Without `storage`, they are copied to each study's
# .floodmark/dagster/, for `floodmark ui` and for the record of other runs.
telemetry:
  enabled: false

# The history is that of the study which is served.
storage:
  custom:
    module: warehouse.assets.orchestration.storage
    class: ServedStudyStorage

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

"""Studies: a grid of solves described in TOML, run locally or on Dask, and summarised."""

from anycast_protect.study.running import StudyOutcome, run_study

__all__ = ["StudyOutcome", "run_study"]

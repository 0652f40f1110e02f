"""The methods that MMB-by-MMB is compared with, on the same tests so that their counts compare."""

from mmb.baselines.runner import BASELINES, Baseline, BaselineRun, run_baseline

__all__ = ["BASELINES", "Baseline", "BaselineRun", "run_baseline"]

"""How cases, settings, tests and quantities are named for a reader."""

from typing import Literal

from poissonness.studies.processes.declared import Declared

Dimension = Literal["case", "setting", "test", "quantity"]
_QUANTITIES = {
    "passed": "#P",
    "mean_p": "E[p]",
    "mean_scaled_d": "E[√t D]",
    "mean_scaled_deviation": "E[√t deviation]",
    "ks_distance": "KS distance",
    "wait_all": "E[W, all]",
    "wait_served": "E[W, served]",
    "wait_abandoned": "E[W, abandoned]",
    "pct_wait": "% wait",
    "pct_abandon": "% abandon",
}


class Labels(Declared):
    """Those of one study. They come from its models and tests, which are slow to import."""

    cases: dict[str, str]
    tests: dict[str, str]

    def of(self, dimension: Dimension, name: str) -> str:
        if dimension == "setting":
            return name.replace("=", " = ")
        if dimension == "quantity":
            plain = name.replace("size_", "size at ").replace("_", " ").capitalize()
            return _QUANTITIES.get(name, plain)
        return (self.cases if dimension == "case" else self.tests).get(name, name)

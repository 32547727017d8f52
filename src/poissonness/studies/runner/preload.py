"""What the warm process loads before it forks. A fork imports whatever else it needs."""

import io
import os
from importlib import import_module

_STAGES = ("simulate", "transform", "testing", "aggregate")
_FOR_JOBS = ("scipy.special", "poissonness.studies.runner.lock")
_FOR_NOTEBOOKS = (
    "poissonness.studies.runner.figures",
    "ipykernel.ipkernel",
    "ipykernel.kernelapp",
    "ipykernel.debugger",
)


def for_jobs() -> None:
    from poissonness.studies.processes.models import named_models
    from poissonness.studies.runner.digest import NUMERICAL, installed_version
    from poissonness.studies.runner.ledger import Job, Receipt
    from poissonness.studies.sampling import schemes

    for module in (*_FOR_JOBS, *(f"poissonness.studies.stages.{stage}" for stage in _STAGES)):
        import_module(module)
    for declared in (*schemes().values(), *named_models().values()):
        declared.model_rebuild()
    Job.model_rebuild()
    Receipt.model_rebuild()
    for package in NUMERICAL:
        installed_version(package)
    _load_kernels()


def for_notebooks() -> None:
    """These libraries load much of themselves at their first use, so each is used once."""
    from poissonness.studies.runner.notebook import KERNEL_SETTINGS

    os.environ.update(KERNEL_SETTINGS)
    import matplotlib
    import nbformat.v4
    from papermill.translators import translate_parameters

    from poissonness.common.display.style import new_figure

    for module in _FOR_NOTEBOOKS:
        import_module(module)
    nbformat.v4.new_notebook()
    translate_parameters("python3", "python", {})
    with matplotlib.rc_context():  # a user's notebook may not want our style
        figure = new_figure(1, 1)
        figure.suptitle("Text")
        for kind in ("png", "pdf"):
            figure.savefig(io.BytesIO(), format=kind)


def _load_kernels() -> None:
    """By testing three arrivals."""
    import numpy as np

    from poissonness.common.kernels import always_compile
    from poissonness.stats.distances import Distance
    from poissonness.stats.gap_tests import gap_tests
    from poissonness.stats.gap_tests.base import UniformityTest, Use
    from poissonness.stats.samples import ArrivalSamples
    from poissonness.stats.windows import cut

    always_compile()
    samples = ArrivalSamples(cut(np.array([[0.2, 0.3, 0.7]]), np.zeros(1), np.ones(1)))
    for test in gap_tests(Use.ARRIVAL_STUDY).values():
        if isinstance(test, UniformityTest):
            test.statistics(samples, Distance.TWO_SIDED)

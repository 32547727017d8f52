"""A user's own generator function."""

import re

import numpy as np
import pytest

from poissonness.studies.spec import load_study
from poissonness.studies.streams import stream

IMPORTS = "import random\nimport numpy as np\nfrom scipy import stats\n"


def study_with(folder, body, top=""):
    folder.mkdir(exist_ok=True)
    (folder / "g.py").write_text(f"{IMPORTS}{top}\ndef gaps(rng, size):\n    return {body}\n")
    (folder / "s.yaml").write_text("cases: {a: {generator: 'g.py:gaps'}}")
    return load_study(folder / "s.yaml")


@pytest.mark.parametrize(
    ("body", "top"),
    [
        ("stats.expon.rvs(size=size)", ""),
        ("np.random.exponential(size=size)", "np.random.seed(1)"),
        ("[random.expovariate(1) for _ in range(size)]", ""),
    ],
)
def test_global_random_state_follows_the_stream(tmp_path, body, top):
    study = study_with(tmp_path, body, top)

    def two_chunks(block):
        chunks = study.cases["a"].chunks(stream(1, "a", block), rows=3, expected=10)
        return np.vstack([next(chunks), next(chunks)])

    assert study.notes == []
    assert np.array_equal(two_chunks(0), two_chunks(0))
    assert len(np.unique([two_chunks(0), two_chunks(1)])) == 2 * 6 * 20


def test_seeding_takes_nothing_from_the_stream_and_leaves_the_global_state(tmp_path):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    model = study_with(tmp_path, "rng.exponential(size=size)").cases["a"]
    drawn = next(model.chunks(stream(1, "a", 0), rows=1, expected=10))
    assert np.array_equal(drawn[0], stream(1, "a", 0).exponential(size=20))
    assert np.array_equal(np.random.get_state()[1], before)  # noqa: NPY002


@pytest.mark.parametrize(
    ("body", "top", "fault"),
    [
        ("np.random.default_rng().exponential(size=size)", "", "different gaps"),
        ("own.exponential(size=size)", "own = np.random.default_rng(1)", "different gaps"),
        ("np.random.default_rng(1).exponential(size=size)", "", "the same gaps"),
    ],
)
def test_one_with_randomness_of_its_own_gets_a_caution(tmp_path, body, top, fault):
    (caution,) = study_with(tmp_path, body, top).notes
    assert fault in caution
    assert "random_state=rng" in caution


@pytest.mark.parametrize("mean", [0.01, 0.8, 60])
def test_one_whose_mean_is_not_1_gets_a_caution(tmp_path, mean):
    (caution,) = study_with(tmp_path, f"rng.exponential({mean}, size)").notes
    said = float(re.search(r"a mean of about ([\d.]+\d)", caution)[1])
    assert said == pytest.approx(mean, rel=0.04)  # four standard errors of 10,000 gaps


@pytest.mark.parametrize(
    "body",
    [
        "rng.lognormal(-2, 2, size)",
        "rng.exponential(rng.exponential(), size)",  # each path has a rate of its own
        "rng.exponential(10, size) * (rng.random(size) < 0.1)",
        "rng.exponential(30, size) * (rng.random(size) < 1 / 30)",  # some short paths are all 0
    ],
)
def test_wild_gaps_with_a_mean_of_1_get_no_caution(tmp_path, body):
    assert study_with(tmp_path, body).notes == []


def test_the_check_asks_little_of_one_that_draws_from_a_short_log(tmp_path):
    body = "rng.choice(np.linspace(0, 2, 150), size, replace=False)"
    assert study_with(tmp_path, body).notes == []


def test_each_study_imports_the_module_in_its_own_folder(tmp_path):
    for mean in (1, 2):
        (folder := tmp_path / str(mean)).mkdir()
        (folder / "my_helpers.py").write_text(f"MEAN = {mean}")
        study = study_with(folder, "np.full(size, my_helpers.MEAN)", "import my_helpers")
        assert next(study.cases["a"].chunks(stream(1), rows=1, expected=1))[0, 0] == mean

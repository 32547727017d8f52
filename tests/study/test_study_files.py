import pytest
import yaml

from poissonness.runner.plan import Plan
from poissonness.study.spec import load_study


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "my study.yaml"
    path.write_text(text, encoding=encoding)
    return load_study(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_short_file_gets_a_table_and_three_figures(tmp_path, encoding):
    study = load(tmp_path, "title: Café\ncases: [h2_3.5]\nsizes: [50, 1e3]\n", encoding)
    assert study.cases == {"h2_3.5": {"model": "hyperexponential", "scv": 3.5}}
    assert study.experiments["main"]["settings"] == {"t=50": 50, "t=1000": 1000}
    assert study.tables["power"]["title"] == "Café"
    assert list(study.figures) == ["average_ecdf", "pvalue_ecdf", "power_curve"]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("", "cases"),
        ("case: [exp]", "case: unknown key; did you mean cases"),
        ("cases: [exp]\nnull: e2", "did you mean hypothesis"),
        ("cases: [exp]\nversion: 2", "version"),
        ("cases: [exp]\nsizes: [0]", "sizes.0"),
        ("cases: [exp]\nsizes: [1]\nsizes: [2]", "'sizes' repeats"),
        ("cases: [exp]\nalpha: .nan", "alpha"),
        ("cases: [exp]\ntests: [luis]", "tests: 'luis'"),
        ("cases: [exp]\ntests: [durbin]", "tests: 'durbin'"),
        ("cases: [exp]\nrate: {amplitude: 2}", "rate.amplitude"),
        ("cases: [exp]\nhypothesis: e2\nrounding: 1", "rounding"),
        ("cases: [exp]\nhypothesis: rri_0.5", "hypothesis"),
        ("cases: [exp]\nhypothesis: e2\nsizes: [20.5]", "sizes.0"),
        ("cases: [exp]\nunround: true", "unround"),
        ("cases: [weibull]", "cases.weibull"),
        ("cases: [h2_0.5]", "cases.h2_0.5.scv"),
        ("cases: [normal]", "cases.normal: takes negative"),
        ("cases: {a: {scipy: weibull_min, k: 2}}", "cases.a.scipy: c is missing"),
        ("cases: {a: {scipy: gamma, a: -1}}", "cases.a.scipy"),
        ("cases: {a: {model: earma, beta: 0.5}}", "'rho'"),
        ("cases: {a: {generator: 'absent.py:f'}}", "cases.a.generator"),
        ("cases: [exp\nsizes: 3", "line 2"),
        ("cases: [exp]\ntables: {t: {title: x, from: main, quantities: [speed]}}", "t.quantities"),
    ],
)
def test_a_mistake_is_refused_with_its_key_named(tmp_path, text, named):
    with pytest.raises(ValueError, match=named) as caught:
        load(tmp_path, text)
    assert "my study.yaml" in str(caught.value)


@pytest.mark.parametrize(
    "change", [{"replicatons": 5}, {"replications": 0}, {"seed": "x"}, {"shard_size": 1.5}]
)
def test_a_wrong_config_is_refused_with_its_key_named(root, change):
    config = yaml.safe_load((root / "config/config.yaml").read_text())
    with pytest.raises(ValueError, match=next(iter(change))):
        Plan(config | change)


def test_the_conda_file_installs_the_pinned_list(root):
    pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert pip == ["--requirement requirements.txt", "--editable ."]

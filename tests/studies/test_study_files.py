import runpy

import jsonschema
import pytest
import yaml

from poissonness.studies.processes.models.hyperexponential import Hyperexponential
from poissonness.studies.runner.settings import Settings
from poissonness.studies.schema import study_schema
from poissonness.studies.spec import load_study
from poissonness.studies.yaml_file import DEEPEST, LARGEST_FILE, parse_yaml


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "my study.yaml"
    path.write_text(text, encoding=encoding)
    return load_study(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_short_file_gets_a_table_and_three_figures(tmp_path, encoding):
    study = load(tmp_path, "title: Café\ncases: [h2_3.5]\nsizes: [50, 1e3]\n", encoding)
    assert study.cases == {"h2_3.5": Hyperexponential(scv=3.5)}
    assert study.experiments["main"].settings() == {"t=50": 50, "t=1000": 1000}
    assert study.tables["power"].title == "Café"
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
        ("cases: [exp]\nhypothesis: exp\nsubsamples: 7\ntests: [cu]", "subsamples: must cut"),
        ("cases: [exp]\nhypothesis: exp\nsubsamples: 2\ntests: [standard]", "has no subsamples"),
        ("cases: [exp]\nhypothesis: {fit: normal}\nsubsamples: 2", "subsamples: cannot go"),
        ("cases: [exp]\nhypothesis: normal\nmoments: true", "moments: needs positive"),
        ("cases: [exp]\nunround: true", "unround"),
        ("cases: [weibull]", "cases.weibull"),
        ("cases: [h2_0.5]", "cases.h2_0.5.scv"),
        ("cases: [normal]", "cases.normal: takes negative"),
        ("cases: {a: {scipy: weibull_min, k: 2}}", "cases.a.scipy: c is missing"),
        ("cases: {a: {scipy: gamma, a: -1}}", "cases.a.scipy"),
        ("cases: {a: {model: earma, beta: 0.5}}", "cases.a.rho: is missing"),
        ("cases: {a: {generator: 'absent.py:f'}}", "cases.a.generator"),
        ("{cases: [exp], depends: [absent.txt]}", "depends"),
        ("cases: {a: {model: erlang, kk: 2}}", "cases.a.kk: unknown key; did you mean k"),
        ("cases: {a: {model: weibull}}", "cases.a.model: must be one of"),
        ("cases: [earma_2]", "cases.earma_2: give beta and rho"),
        ("cases: [exp, exp]", "'exp' repeats"),
        ("cases: [exp]\nhypothesis: mixture", "hypothesis: this model has no known cdf"),
        ("cases: [exp]\nhypothesis: {fit: gamma}", "hypothesis.fit"),
        ("cases: [exp]\nhypothesis: {fit: normal}\ntests: [omnibus]", "not calibrated"),
        ("cases: [exp]\nhypothesis: exp\nsubintervals: 2\ntests: [standard]", "needs sampling"),
        ("cases: [exp]\ntests: ['fisher:cu+lewis']", "must start with one of"),
        ("cases: [exp]\nsampling: sometimes", "sampling: must be one of"),
        ("cases: [exp]\nsampling: counts", "cases.exp: does not suit"),
        ("cases: [exp]\nservers: [2]", "arrival_rate: is missing"),
        ("cases: [exp]\nrate: {cycle: 2}", "rate.cycle: unknown key; did you mean cycles"),
        ("cases: [exp]\ntitle: 2024-13-45", "not valid YAML"),
        ("cases: [exp]\nexperiments: {a: {cases: [e2]}}", "experiments.a.cases: 'e2'"),
        ("cases: [exp]\nfigures: {f: {title: x, notebook: mine.ipynb}}", "f.notebook"),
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
def test_a_wrong_config_is_refused_with_its_key_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        Settings.from_config(change)


def test_the_conda_file_installs_the_pinned_list(root):
    pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert pip == ["--requirement requirements.txt", "--editable ."]


def test_the_shipped_config_holds_the_defaults(root):
    shipped = yaml.safe_load((root / "config/config.yaml").read_text())
    assert shipped == Settings().model_dump(mode="json")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("deeply_nested", "nested more than 50 levels"),
        ("self_reference", "alias .a is inside itself"),
        ("nested_aliases_hang", "too large: with its aliases"),
        ("study_nbsp_after_key", "line 2 has a no-break"),
    ],
)
def test_a_strange_file_is_refused_with_its_cause(root, name, cause):
    with pytest.raises(ValueError, match=cause):
        load_study(root / f"tests/data/studies/{name}.yaml")


def test_depth_counts_through_aliases():
    assert parse_yaml("[" * DEEPEST + "]" * DEEPEST)
    chain = "".join(f"- &a{i + 1} [*a{i}]\n" for i in range(DEEPEST))
    with pytest.raises(ValueError, match="nested"):
        parse_yaml(f"- &a0 x\n{chain}")


def test_a_large_file_is_refused(tmp_path):
    with pytest.raises(ValueError, match="larger than"):
        load(tmp_path, "cases: [exp]\n" + "#" * LARGEST_FILE)


def test_a_code_page_is_guessed_and_noted(root):
    study = load_study(root / "tests/data/studies/study_cp1251.yaml")
    assert study.tables["power"].title == "Раму Зебопа"
    assert "guessed" in study.notes[0]


def test_an_estimated_mean_can_go_with_subintervals_of_a_fixed_n(tmp_path):
    text = "cases: [exp]\nhypothesis: exp\nsubintervals: 2\ntests: [estimated_mean_ad]"
    assert load(tmp_path, text).labels.tests == {"estimated_mean_ad": "Estimated mean (AD)"}


def test_quoted_numbers_are_read(root):
    assert load_study(root / "tests/data/studies/study_quoted_numbers.yaml").replications == 2000


def test_the_committed_schemas_are_those_of_the_classes(root):
    for path, text in runpy.run_path(root / "tools/write_schemas.py")["schemas"]():
        assert path.read_text(encoding="utf-8") == text, "run tools/write_schemas.py"


def test_the_schema_takes_the_shipped_studies_and_no_mistakes(root):
    validator = jsonschema.Draft202012Validator(study_schema())
    for path in (root / "config/studies").rglob("*.yaml"):
        validator.validate(parse_yaml(path.read_text(encoding="utf-8")))
    for mistake in ({"size": [1]}, {"sizes": [0]}, {"cases": {"a": {"model": "erlang"}}}):
        assert not validator.is_valid({"cases": ["exp"]} | mistake)

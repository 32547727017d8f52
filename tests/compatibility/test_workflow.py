"""What each release gave of the workflow still holds.

Each made its own folder under tests/data. All have the same targets, outputs and config keys.
"""

import shutil
from importlib import import_module

import pytest
from running import poissonness, rows_of, snakemake
from stages import table_files

from poissonness.cli import audit, power, replicate
from poissonness.replication.bank import read_samples
from poissonness.studies.exhibits import tabulate
from poissonness.studies.records import Kind, read_records
from poissonness.studies.runner.settings import Settings
from poissonness.studies.spec import load_study
from poissonness.studies.stages import aggregate, testing

TARGETS = "all kim_whitt_2014 kim_whitt_2015 brown_zhao_2002 audit extended studies"
OTHER_TARGETS = "bank_counts test_bank judge claims audit_summary audit_report article publish"
RUN_FLAGS = "--directory -d --seed --cores -c"


@pytest.fixture(scope="module")
def released(root):
    return root / "tests/data/c81a3de"


@pytest.fixture(scope="module")
def outputs(released):
    """Each file of a full run, with its header if it is a CSV."""
    lines = (released / "outputs.txt").read_text().splitlines()
    return dict(line.partition(" ")[::2] for line in lines)


@pytest.fixture(scope="module")
def study(released):
    return load_study(released / "run/small.yaml")


def assert_same_table(new, old):
    """But for the last digit, in which processors may differ."""
    for ours, theirs in zip(rows_of(new), rows_of(old), strict=True):
        for column in ("value", "se", "kurtosis"):
            assert float(ours.pop(column) or 0) == pytest.approx(
                float(theirs.pop(column) or 0), 1e-5
            )
        assert ours == theirs


@pytest.mark.slow
def test_the_targets_plan_every_output(outputs, tmp_path):
    planned = set(snakemake(tmp_path, *TARGETS.split(), "--dry-run").replace(",", " ").split())
    assert not outputs.keys() - planned


@pytest.mark.slow
def test_each_rule_that_was_a_target_still_is_one(tmp_path):
    planned = snakemake(tmp_path, *OTHER_TARGETS.split(), "--dry-run").replace(",", " ").split()
    assert {"results/bank/tests.csv", "results/report.html", "docs/findings.md"} <= set(planned)


def test_the_committed_tables_have_their_columns(root, outputs):
    headers = {name: header for name, header in outputs.items() if header and "tables/" in name}
    assert len(headers) == 51
    for name, header in headers.items():
        released = header.split(",")  # a later column may follow them
        assert list(rows_of(root / name)[0])[: len(released)] == released


def test_the_config_has_its_keys_and_defaults():
    defaults = {"replications": 10_000, "seed": 20022014, "shard_size": 10_000}
    defaults |= {"studies": [], "bank_archive": None}
    assert Settings.from_config(defaults) == Settings(shard_size=10_000)  # which changes no result
    assert Settings.from_config({"studies": "a.yaml"}).studies == ("a.yaml",)


@pytest.mark.parametrize(
    ("module", "names"),
    [
        (power, f"study {RUN_FLAGS}"),
        (replicate, f"targets {RUN_FLAGS} --replications --bank-archive"),
        (audit, "paper table --directory -d"),
    ],
)
def test_the_commands_have_their_flags(module, names):
    assert set(names.split()) <= {name for option in module.command.params for name in option.opts}


@pytest.mark.parametrize(
    ("name", "cases", "settings"),
    [
        ("weibull", ["bursty", "regular"], ["t=50", "t=200", "t=800"]),
        ("call_centre", ["poisson", "redials"], ["t=600", "t=2400"]),
    ],
)
def test_its_examples_load(released, name, cases, settings):
    study = load_study(released / f"examples/{name}.yaml")
    assert (list(study.cases), list(study.experiments["main"].settings())) == (cases, settings)
    assert [*study.tables, *study.figures] == [
        "power",
        "average_ecdf",
        "pvalue_ecdf",
        "power_curve",
    ]


@pytest.mark.parametrize("start", ["statistics", "summary"])
def test_its_stored_files_give_its_tables(released, study, tmp_path, start):
    stored = released / "run/results/small"
    summary = stored / "summary.json"
    if start == "statistics":
        design = Settings().design_of(study)
        records = [r for path in stored.glob("statistics/*/0.records") for r in read_records(path)]
        tested = list(testing.test(design, records))
        aggregate.aggregate(design, [*tested, *records]).write(summary := tmp_path / "s")
        then = [r for r in read_records(stored / "pvalues/0.records") if r.kind == Kind.PVALUES]
        now = {each.where: pytest.approx(each.pvalues, rel=1e-5) for each in tested}
        assert {record.where: record.values for record in then} == now
    for name, table in study.tables.items():
        tabulate.run(table, estimates=[summary], output=table_files(tmp_path / name))
        assert_same_table(tmp_path / f"{name}.csv", released / f"run/tables/small/{name}.csv")


def test_a_users_copy_of_a_released_notebook_keeps_its_imports():
    from poissonness.display.style import new_figure
    from poissonness.loading import import_beside
    from poissonness.runner.figures import legend_below, publish, read_numbers
    from poissonness.text import in_words

    functions = new_figure, import_beside, legend_below, publish, read_numbers, in_words
    assert {f.__module__.split(".")[1] for f in functions} == {"common", "studies"}
    with pytest.raises(ModuleNotFoundError):
        import_module("poissonness.display.nothing")


def test_its_bank_samples_open(released):
    samples = read_samples(released / "run/results/bank/samples.json")
    assert [len(sample.counts) for sample in samples.values()] == [40, 44]


@pytest.mark.slow
@pytest.mark.parametrize("commit", ["c81a3de", "bb93ebc", "76a6867"])
def test_a_result_folder_is_recomputed_to_the_same_tables(root, tmp_path, commit):
    """Each release kept its intermediate files in its own way."""
    stored = root / "tests/data" / commit / "run"
    folder = shutil.copytree(stored, tmp_path / "run")
    assert "jobs done" in poissonness("power", "small.yaml", "-c", 1, cwd=folder)
    tables = [path.relative_to(stored) for path in stored.glob("tables/*/*.csv")]
    assert len(tables) == 2
    assert not list(folder.glob("results/small/**/*.records"))
    for table in tables:
        assert_same_table(folder / table, stored / table)

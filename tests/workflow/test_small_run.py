"""One run of the whole real workflow, with few replications."""

import hashlib
import html
import json
import re
import shlex
import shutil
import unicodedata

import pytest
from pypdf import PdfReader
from running import copy_project, poissonness, rows_of, snakemake

from poissonness.replication.documents.text import text_of
from poissonness.replication.printed import key_of, printed_values, table_path
from poissonness.replication.run import Run
from poissonness.replication.settings import Configured

pytestmark = pytest.mark.slow

SMALL = ("--config", "replications=100")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "with space"
    assert "This audit is weak" in snakemake(folder, *SMALL)
    return folder


def test_it_writes_every_exhibit(folder):
    for suffix in ("csv", "md", "tex"):
        assert len(list(folder.glob(f"tables/*/table_*.{suffix}"))) == 24
    for suffix in ("png", "pdf", "svg", "csv"):
        assert len(list(folder.glob(f"figures/*/figure_*.{suffix}"))) == 19
    assert len(rows_of(folder / "tables/audit.csv")) == 3313
    assert not list(folder.glob("results/*/*/samples/*"))


def recomputed(trace, capsys):
    """What the Python in a trace prints, by the names of the cells."""
    exec(re.search(r"```python\n(.*)```", trace, re.S)[1], {})
    lines = (line.rpartition(" ") for line in capsys.readouterr().out.splitlines())
    return {name: float(value) for name, _, value in lines}


def values_in(table):
    return {str(key_of(row)): float(row["value"] or "nan") for row in rows_of(table)}


@pytest.mark.parametrize(
    ("paper", "table", "case"),
    [
        (*at, case)
        for at, case in {(p.paper, p.table): p.key.case for p in printed_values()}.items()
    ],
)
def test_the_python_in_a_trace_gives_the_table_s_values(paper, table, case, folder, run, capsys):
    trace = run("audit", paper, table, "--case", case, "--trace", "-d", folder).stdout
    found, ours = recomputed(trace, capsys), values_in(folder / "tables" / table_path(paper, table))
    assert len(found) == trace.count("  Printed  ") > 0 and "not here yet" not in trace
    assert found == pytest.approx({name: ours[name] for name in found}, rel=1e-5, nan_ok=True)
    files = re.findall(r"^  (?!simulate)[a-z]+ +(\S+/\S+)$", trace, re.M)
    assert len(files) >= 5 and all(list(folder.glob(file)) for file in files)


def test_in_a_fresh_clone_a_trace_says_how_to_make_its_files(root, tmp_path, run, capsys):
    shutil.copytree(root / "tables", tmp_path / "tables")
    cell = ["2015", "I", "--case", "h2_2", "--test", "lewis", "--trace", "-d", tmp_path]
    trace = run("audit", *cell).stdout
    assert "Printed  0.93" in trace and "kim_whitt_2015.yaml" in trace and "20022014" in trace
    poissonness(*shlex.split(re.search(r"^  poissonness (.*)", trace, re.M)[1]), cwd=tmp_path)
    assert len(list(tmp_path.glob("results/*/*/pvalues/*"))) == 1
    found, ours = recomputed(trace, capsys), values_in(root / "tables/kim_whitt_2015/table_01.csv")
    assert len(found) == 2 and found == pytest.approx({n: ours[n] for n in found}, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--trace", "need a PAPER and a TABLE"),
        ("2015 II --trace", "give --case with one of exp"),
        ("2015 I --case h2_3", "choose from h2_2"),
        ("2014 1 --case exp --test lewis", "it has none"),
    ],
)
def test_a_cell_that_is_not_there_gets_the_choices(options, cause, refusal):
    assert cause in refusal("audit", *options.split())


def test_a_second_run_has_nothing_to_do(folder):
    assert "Nothing to be done" in snakemake(folder, *SMALL)


def test_the_report_opens_offline(folder, browse):
    page = browse(folder / "results/report.html")
    assert len(re.findall(r'<td class="number (?:agrees|explained)"', page)) == 3307
    assert page.count('<td class="number on-record"') == 6
    assert "Table 11 is not fully reproduced" in page
    assert "Every table was computed here" in page
    assert page.count('src="data:image/png') == 21
    assert not re.search(r'src="(?!data:)', page)
    links = re.findall(r'href="(?!#)([^"]*)"', page)
    assert len(links) > 43
    assert all(link.endswith(".csv") and (folder / "results" / link).is_file() for link in links)


def test_a_cell_that_does_not_agree_leads_to_its_finding(folder):
    page = (folder / "results/report.html").read_text()
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r' id="([^"]*)"', page))
    cells = re.findall(r'<td class="number (explained|on-record)" title="([^,]*)[^>]*>(.*)', page)
    assert {standing for standing, *_ in cells} == {"explained", "on-record"}
    for standing, finding, content in cells:
        assert content.startswith(
            f'<a href="#{finding if standing == "explained" else "table-11"}"'
        )


def test_the_article_names_its_code_and_libraries_and_numbers_its_findings(folder):
    record = json.loads((folder / "results/provenance.json").read_text())
    pages = PdfReader(folder / "results/replication.pdf").pages
    text = " ".join(page.extract_text() for page in pages)
    assert record["code"] in text
    assert f"numpy {record['packages']['numpy']}" in text
    assert "Finding 1" in text
    assert "swapped-wait-columns" not in text


def test_the_three_documents_tell_each_finding_with_this_runs_numbers(folder, root):
    def letters(text):
        """Typesetting changes spaces, quotes, hyphens and ligatures."""
        return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text))

    def paragraphs(run):
        text = text_of(run)
        sections = [*text.findings, text.table_11, text.cu_limit]
        return {b for section in sections for b in section.blocks if isinstance(b, str)}

    ours, committed = (
        paragraphs(Run(place.joinpath, Configured(seed=1, replications=100, bank_archive=None)))
        for place in (folder, root)
    )
    assert len(committed - ours) >= 10
    pages = [page.extract_text() for page in PdfReader(folder / "results/replication.pdf").pages]
    assert sum(len(re.findall(r"\(\d+\), (Table|Figure) \w+\. ", page)) for page in pages) >= 43
    for document in (
        "".join(re.sub(r"^\[Re\].*\n|\n\d+$", "", page) for page in pages[:12]),
        html.unescape((folder / "results/report.html").read_text()),
        (folder / "results/findings.md").read_text(),
    ):
        document = letters(document)
        assert [p for p in [*ours, "This is a small run"] if letters(p) not in document] == []
        assert [p for p in committed - ours if letters(p) in document] == []


def test_a_run_outside_the_project_leaves_docs_to_the_user(folder):
    assert not (folder / "docs").exists()


def test_the_provenance_record_matches_the_outputs(folder):
    record = json.loads((folder / "results/provenance.json").read_text())
    assert record["replications"] == 100
    released = {"version", "seed", "replications", "bank_archive", "commit", "uncommitted_changes"}
    assert record.keys() >= released | {"python", "machine", "packages", "sha256"}
    assert (record["touched"], "computed here" in record["origin"]) == ([], True)
    checksum = hashlib.sha256((folder / "tables/audit.csv").read_bytes()).hexdigest()
    assert record["sha256"]["tables/audit.csv"] == checksum
    outputs = [*folder.glob("tables/**/*.*"), *folder.glob("figures/**/*.*")]
    assert record["sha256"].keys() == {str(path.relative_to(folder)) for path in outputs}


def test_snakemakes_own_report_has_a_category_for_each_paper(folder):
    snakemake(folder, "--report", str(folder / "workflow.html"), *SMALL)
    page = (folder / "workflow.html").read_text()
    for text in ("Kim and Whitt (2015)", "Brown and Zhao (2002)", "Detail of Figure 4"):
        assert text in page


def test_one_table_alone_on_one_core_has_the_same_bytes(folder, tmp_path):
    table = "tables/kim_whitt_2014/table_12.csv"
    snakemake(tmp_path / "alone", table, *SMALL, "shard_size=50", cores=1)
    assert (tmp_path / "alone" / table).read_bytes() == (folder / table).read_bytes()


def test_a_papers_target_builds_that_paper_alone(tmp_path):
    planned = snakemake(tmp_path / "paper", "kim_whitt_2015", "--dry-run")
    assert "tables/kim_whitt_2015/table_11.csv" in planned
    assert "kim_whitt_2014" not in planned
    assert "brown_zhao" not in planned


def test_the_linter_asks_only_for_conda(tmp_path):
    """Every rule runs in the package's own environment, so none has one of its own."""
    lints = set(re.findall(r"\* (.*):", snakemake(tmp_path, "--lint", status=1)))
    assert lints == {"Specify a conda environment or container for each rule."}


def test_the_audit_command_says_that_this_code_computed_the_tables(folder):
    output = poissonness("audit", cwd=folder)
    assert "These tables were computed here by this code, with 100 replications" in output


def test_tables_from_git_do_not_pass_for_the_results_of_a_run(folder, root):
    """As after `git checkout tables`. The committed tables have 10,000 replications."""
    before = {path: path.read_bytes() for path in folder.glob("tables/**/*.*")}
    for name in ("audit.md", "kim_whitt_2015/table_03.csv"):
        shutil.copy(root / "tables" / name, folder / "tables" / name)
    said = poissonness("audit", "2015", cwd=folder)
    snakemake(folder, *SMALL, cores=1)
    assert {path: path.read_bytes() for path in before} == before
    assert "table_03.csv was not computed by this code as it is now" in said


def test_one_figure_needs_one_batch_of_cases(tmp_path):
    planned = snakemake(tmp_path / "figure", "figures/kim_whitt_2015/figure_1.png", "--dry-run")
    assert planned.count("rule simulate:") == 1


def test_a_changed_printed_value_fails_the_audit_though_the_table_is_edited_to_suit(
    folder, tmp_path
):
    env, run = copy_project(tmp_path / "code"), shutil.copytree(folder, tmp_path / "run")
    cell = "3,h2_10,,lewis,passed,"
    for path in (
        tmp_path / "code/resources/published/kim_whitt_2015.csv",
        run / "tables/kim_whitt_2015/table_03.csv",
    ):
        path.write_text(path.read_text().replace(f"{cell}0,", f"{cell}5000,"))
    output = snakemake(run, "audit", *SMALL, project=tmp_path / "code", env=env, status=1)
    assert "Table III, h2_10 lewis passed: printed 5000, ours 0" in output
    assert "rule simulate" not in output
    page = (run / "results/report.html").read_text()
    assert "1 differs" in page
    assert (page.count('href="#failures"'), page.count('id="failures"')) == (1, 1)
    assert not (run / "results/audit_passed.txt").exists()

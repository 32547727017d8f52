import json
import shutil

import pytest

from poissonness.replication import bank


def derive(archive, tmp_path):
    samples, counts = tmp_path / "samples.json", [tmp_path / f"{s}.csv" for s in bank.SAMPLES]
    bank.run(archive and str(archive), output=[samples, *counts])
    return json.loads(samples.read_text())


@pytest.mark.parametrize("name", ["December1999.txt", "december.txt"])
def test_the_filter_on_a_made_up_month(root, tmp_path, capfd, name):
    shutil.copy(root / "tests/data/bank/December1999.txt", tmp_path / name)
    samples = derive(tmp_path, tmp_path)
    assert samples["standard"]["counts"] == [2, 0, 1]
    assert samples["internet"]["counts"] == [1, 0, 0]
    assert samples["standard"]["missing_months"] == ["November"]
    assert "August, September, October, November" in capfd.readouterr().out


def test_the_real_months_give_the_shipped_counts(root, outside_data, tmp_path):
    samples = derive(outside_data / "bank", tmp_path)
    shipped = root / "resources/bank/internet_counts_sep_oct.csv"
    assert (tmp_path / "internet.csv").read_text() == shipped.read_text()
    assert samples["internet"]["source"] == "the raw monthly files"
    assert samples["standard"]["source"] == "the shipped counts"


def test_without_an_archive_the_missing_months_are_named(tmp_path):
    samples = derive(None, tmp_path)
    assert samples["internet"]["missing_months"] == ["August", "November", "December"]
    assert [len(samples[name]["counts"]) for name in ("internet", "standard")] == [40, 44]


def test_a_bad_row_is_named(root, tmp_path):
    text = (root / "tests/data/bank/December1999.txt").read_text()
    (tmp_path / "december.txt").write_text(text.replace("16:44:59", "late"))
    with pytest.raises(ValueError, match=r"december.txt, line 3"):
        derive(tmp_path, tmp_path)


def test_an_archive_without_months_is_refused(tmp_path):
    with pytest.raises(ValueError, match="bank_archive"):
        bank.source_files(str(tmp_path))

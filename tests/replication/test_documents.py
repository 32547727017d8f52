"""The findings' text follows the run that it is made from."""

import shutil

import pytest

from poissonness.replication.claims.claim import read_claims
from poissonness.replication.documents.text import text_of
from poissonness.replication.findings import FINDINGS
from poissonness.replication.outcome import of_claims
from poissonness.replication.run import Run
from poissonness.replication.settings import Configured

FULL = Configured(seed=1, replications=10_000, bank_archive=None)


@pytest.fixture
def folder(root, tmp_path):
    return shutil.copytree(root / "tables", tmp_path / "tables").parent


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.slow
def test_the_audit_and_the_text_name_the_same_findings(root):
    run = Run(root.joinpath, FULL)
    named = {each.finding for each in [*run.cells, *run.claims] if each.finding}
    assert named == {finding.name for finding in FINDINGS if finding.is_audited}
    assert run.missing_values == 8


@pytest.mark.slow
def test_a_finding_that_the_run_does_not_bear_out_says_so(folder):
    def doubted():
        sections = text_of(Run(folder.joinpath, FULL)).findings
        return {s.name for s in sections if "does not show the finding" in str(s.blocks[-1])}

    assert doubted() == set()
    edit(folder / "tables/claims.csv", "differs,cu-not-dominated", "agrees,")
    assert doubted() == {"cu-not-dominated"}


@pytest.mark.slow
def test_the_conclusions_are_said_to_hold_only_if_their_claims_do(folder):
    assert text_of(Run(folder.joinpath, FULL)).outcome[-1] == "The papers' main conclusions hold."
    edit(folder / "tables/claims.csv", "5 of 5 cases,agrees", "5 of 5 cases,differs")
    assert "contradicts a main conclusion" in text_of(Run(folder.joinpath, FULL)).outcome[-1]


def test_our_own_claims_are_counted_apart(root):
    claims = read_claims(root / "tables/claims.csv")
    theirs = [claim for claim in claims if not claim.claim.startswith("Our limit")]
    assert of_claims(theirs).startswith(f"Of {len(claims) - 2} claims, ")
    assert of_claims(claims).startswith(of_claims(theirs))
    assert of_claims(claims).endswith("we add 2 of our own, of which 2 agree.")


@pytest.mark.slow
def test_only_a_small_run_is_called_small(root):
    small = FULL.model_copy(update={"replications": 500})
    assert "small run" in text_of(Run(root.joinpath, small)).about_the_run
    assert "small run" not in text_of(Run(root.joinpath, FULL)).about_the_run

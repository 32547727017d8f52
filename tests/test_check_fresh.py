import runpy

import pytest
import typst


@pytest.mark.parametrize(
    ("new", "is_stale"),
    [
        ("exp,9479,0.5012345,1.2e-30", False),
        ("exp,9479,0.5012346,1.3e-30", False),
        ("exp,9480,0.5012345,1.2e-30", True),
        ("exp,9479,0.5013345,1.2e-30", True),
        ("e2,9479,0.5012345,1.2e-30", True),
        ("", True),
    ],
)
def test_only_last_digits_may_change(root, tmp_path, new, is_stale):
    for name, text in {"old": "exp,9479,0.5012345,1.2e-30", "new": new}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "table.csv").write_text(text)
    stale = runpy.run_path(root / "tools/check_fresh.py")["stale"]
    assert bool(list(stale(tmp_path / "old", tmp_path / "new"))) == is_stale


@pytest.mark.parametrize(
    ("new", "is_stale"), [("0.5012", False), ("0.5013", False), ("0.52", True)]
)
def test_the_article_is_compared_by_its_text(root, tmp_path, new, is_stale):
    sources = {
        "old": "We get 0.5012.\n\nLibraries: numpy 2.4.6",
        "new": f"#text(red)[We get {new}.]\n\nLibraries: numpy 2.5.5",
    }
    for name, source in sources.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "article.pdf").write_bytes(typst.compile(source.encode()))
    stale = runpy.run_path(root / "tools/check_fresh.py")["stale"]
    assert bool(list(stale(tmp_path / "old", tmp_path / "new", ["article.pdf"]))) == is_stale

import pytest

from tests.oracles.generate import DATA, papers_with_oracles, reference_csv


def test_each_of_the_five_papers_has_an_oracle():
    assert {"sharma", "bhardwaj", "simon", "kishan", "perez-ocon"} <= set(papers_with_oracles())


@pytest.mark.parametrize("key", papers_with_oracles())
def test_the_reference_is_not_stale(key):
    stored = (DATA / key / "reference.csv").read_text(encoding="utf-8")
    assert stored.splitlines() == reference_csv(key).splitlines(), "run `make reference`"

"""The long forms of two tests. EPIBULLETIN_YEARS=N runs N different years."""

import os

import pytest

from tests.issue.kill_builds import check_kills
from tests.mail.mondays import ACCIDENTS, check_mondays


@pytest.mark.parametrize("seed", range(int(os.environ.get("EPIBULLETIN_YEARS", 1))))
def test_a_year_of_mondays(desk, seed):
    assert check_mondays(desk, seed, [*ACCIDENTS * 2, *["monday"] * 35]) >= 3


def test_builds_killed_at_fifty_seeded_moments(tmp_path):
    check_kills(tmp_path, 50)

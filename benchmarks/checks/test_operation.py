"""The long forms of three tests. EPIBULLETIN_YEARS=N runs N different years."""

import os

import pytest

from epibulletin import api
from tests.issue.kill_builds import check_kills
from tests.mail.mondays import ACCIDENTS, check_mondays
from tests.support import write_project


@pytest.mark.parametrize("seed", range(int(os.environ.get("EPIBULLETIN_YEARS", 1))))
def test_a_year_of_mondays(desk, seed):
    assert check_mondays(desk, seed, [*ACCIDENTS * 2, *["monday"] * 35]) >= 3


def test_builds_killed_at_fifty_seeded_moments(tmp_path):
    check_kills(tmp_path, 50)


def test_dask_workers_in_other_processes_give_the_same_documents(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}

    def build(name, **where):
        definition = write_project(tmp_path / name, "[sections.hotspots]\n[sections.rt]")
        return api.build(definition, engine="embedded", **where).manifest.outputs

    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        assert build("cluster", scheduler=cluster.scheduler_address) == build("alone", jobs=1)

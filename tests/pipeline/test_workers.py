import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from epibulletin.errors import InputError, refuse
from epibulletin.pipeline import workers
from epibulletin.pipeline.executors import open_executor
from epibulletin.pipeline.workers import WorkerStoppedError

# A script with no `if __name__ == "__main__"`, as an epidemiologist would write it.
SCRIPT = """
import os, time
from epibulletin.pipeline.executors import open_executor
with open_executor(2, modules=[]) as pool:
    print(pool.call(os.getpid), flush=True)
    pool.call(time.sleep, 600)
"""


@pytest.mark.parametrize("forks", sorted({False, workers._CAN_FORK}))
def test_a_worker_outlives_errors_and_printing_and_a_dead_one_is_replaced(monkeypatch, forks):
    monkeypatch.setattr(workers, "_CAN_FORK", forks)
    with open_executor(2, modules=[]) as pool:
        first = pool.call(os.getpid)
        with pytest.raises(InputError) as caught:
            pool.call(refuse, ["one", "two"])
        assert list(caught.value.problems) == ["one", "two"]
        pool.call(os.write, 1, b"noise")
        assert pool.call(os.getpid) == first != os.getpid()
        with pytest.raises(WorkerStoppedError, match="fewer --jobs"):
            pool.call(os._exit, 9)
        assert pool.map(abs, list(range(-9, 0))) == list(range(9, 0, -1))
        last = pool.call(os.getpid)
    assert not psutil.pid_exists(last)


def test_closing_the_pool_does_not_wait_for_a_task():
    with ThreadPoolExecutor(1) as thread:
        with open_executor(2, modules=[]) as pool:
            pool.call(os.getpid)
            sleeping = thread.submit(pool.call, time.sleep, 600)
            time.sleep(0.2)
        with pytest.raises(WorkerStoppedError):
            sleeping.result(timeout=60)


def test_a_busy_worker_ends_when_its_parent_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    with subprocess.Popen(
        [sys.executable, tmp_path / "script.py"], stdout=subprocess.PIPE
    ) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        time.sleep(0.2)
        parent.kill()
    for _ in range(200):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.1)
    pytest.fail("the worker is still running")

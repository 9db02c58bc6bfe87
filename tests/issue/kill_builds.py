"""Kills builds at seeded random moments, and prints which issue each one left: old or new.

A moment is a file operation inside the project, since only those can damage it. Each build is a
fork of this process, which has its imports done and the results of every task in memory.
"""

import os
import random
import shutil
import signal
import subprocess
import sys
import traceback
from pathlib import Path

import pytest

from tests.support import do_not_repeat_work, open_build, read_folder, revise_cases, write_project

EVENTS = {"open", "os.mkdir", "os.rename", "os.remove", "os.rmdir", "shutil.rmtree"}


def write_revised(folder):
    """A project with one good issue, whose data have since been revised."""
    definition = write_project(folder)
    open_build(definition, store=None).make()
    revise_cases(definition, "2025-03-08", "A", 77)
    return folder


def check_kills(folder, kills):
    if not hasattr(os, "fork"):
        pytest.skip("the kills are staged in forked processes")
    command = [sys.executable, "-m", "tests.issue.kill_builds", write_revised(folder / "original")]
    run = subprocess.run(
        [*command, folder, str(kills)],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    found = run.stdout.split()
    assert len(found) == kills
    assert set(found) == {"old", "new"}


def build(project):
    open_build(project / "flu.toml", store=None).make()


def read_issue(project):
    files = read_folder(project / "flu/2025-03-09")
    # The manifest holds the time at which the revised file was first seen.
    lines = files.pop("manifest.json").splitlines()
    return files, [line for line in lines if b'"retrieved"' not in line]


class Fuse:
    """Counts the writes in the project, and kills this process at one of them."""

    def __init__(self, project):
        self.project, self.count, self.blow_at = str(project), 0, None
        sys.addaudithook(self.hear)

    def hear(self, event, details):
        is_read = event == "open" and not details[2] & (os.O_WRONLY | os.O_RDWR)
        if event in EVENTS and not is_read and str(details[0]).startswith(self.project):
            self.count += 1
            if self.count == self.blow_at:
                os.kill(os.getpid(), signal.SIGKILL)


def build_until_killed(project, fuse, moment):
    if os.fork() == 0:
        try:
            fuse.count, fuse.blow_at = 0, moment
            build(project)
        except BaseException:
            traceback.print_exc()
        os._exit(0)
    assert os.waitstatus_to_exitcode(os.wait()[1]) == -signal.SIGKILL, f"lived past {moment}"


def main(original, scratch, kills):
    do_not_repeat_work(pytest.MonkeyPatch())
    # Running a task may write too, so moments are counted once the results are in memory.
    build(shutil.copytree(original, scratch / "rehearsal"))
    project = shutil.copytree(original, scratch / "project")
    fuse = Fuse(project)
    old = read_issue(project)
    build(project)
    new, moments = read_issue(project), fuse.count
    assert old != new
    # The last moments come after the new issue is in place, and are too few to leave to chance.
    chosen = [*random.Random(1).sample(range(1, moments - 5), kills - 2), moments - 3, moments - 2]
    for moment in chosen:
        shutil.rmtree(project)
        shutil.copytree(original, project)
        build_until_killed(project, fuse, moment)
        assert read_issue(project) in (old, new), f"killed at {moment}"
        print("old" if read_issue(project) == old else "new", flush=True)
        build(project)
        assert read_issue(project) == new, f"after the kill at {moment}"


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))

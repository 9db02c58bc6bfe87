"""The reasons to hold an issue's mail until a person has looked."""

from datetime import date
from pathlib import Path

from epibulletin.errors import InputError
from epibulletin.issue import gate
from epibulletin.issue.archive import read_backwards
from epibulletin.issue.mailed import locate_ledger
from epibulletin.issue.manifest import Manifest
from epibulletin.issue.options import Options
from epibulletin.issue.recipe import recorded_recipe
from epibulletin.mail import clock
from epibulletin.mail.ledger import Ledger
from epibulletin.mail.recipients import require_mail
from epibulletin.pipeline.runner import Runner
from epibulletin.settings.definition import Definition


def find_objections(
    definition: Definition, options: Options, folder: Path, manifest: Manifest, runner: Runner
) -> list[str]:
    chosen, store = options.chosen_date(definition), runner.cache.store
    archive, name = options.archive_of(definition), definition.name
    objections = find_faults(manifest)
    if is_overdue(definition, options, manifest.as_of):
        age = (clock.today() - manifest.as_of).days
        objections.append(
            f"the data are stale: the latest issue is for {manifest.as_of}, {age:,} days ago "
            f"(to mail a past issue, name it with --as-of {manifest.as_of})"
        )
    mailed = gate.find_mailed(archive, folder, name, store, chosen)
    if loss := _find_lost_ledger(mailed.last_sent if mailed else None, manifest, archive, store):
        objections.append(loss)
    if not mailed or mailed.standard.edition != manifest.edition:
        built = read_backwards(archive, name, manifest.as_of)
        standard = mailed.standard if mailed else next(built, None)
        try:
            recipe = recorded_recipe(manifest, definition.file, store)
            objections += gate.find_damage(recipe, standard, runner)
        except InputError:
            objections.append("its data cannot be read from the store, so they were not checked")
    return objections


def find_faults(manifest: Manifest) -> list[str]:
    faults = [f"the section {name} failed" for name in manifest.failed_sections]
    faults += [f"the data are stale: {reason}" for reason in manifest.stale]
    return faults + (["the data are simulated"] if manifest.simulated else [])


def is_overdue(definition: Definition, options: Options, as_of: date) -> bool:
    """An issue that was asked for by its date may be of any age."""
    age = (clock.today() - as_of).days
    return not options.chosen_date(definition) and age > definition.overdue_after_days


def find_missed_week(definition: Definition, options: Options, ledger: Ledger) -> str | None:
    """By when the latest issue went out, since feeds lag their own dates by a week or two."""
    first, after_days = ledger.first_sent, require_mail(definition).late_after_days
    if not first or options.chosen_date(definition) or (clock.today() - first).days < after_days:
        return None
    return (
        f"The feed has missed its week: the issue of {ledger.as_of} went out on {first}, "
        "and the data hold no later week."
    )


def _find_lost_ledger(
    mailed: Manifest | None, manifest: Manifest, archive: Path, store: Path
) -> str | None:
    cure = "restore it, or readers may get an issue twice"
    if mailed:
        ledger = Ledger(store, mailed.name, mailed.as_of)
        if ledger.knows(mailed.edition):
            return None
        return (
            f"the issue of {mailed.as_of} was mailed, but the ledger {ledger.file} is missing "
            f"or has lost its lines ({cure})"
        )
    # The first release left no sign of mailing in the archive, so a run of issues stands for one.
    ledgers = locate_ledger(store, manifest.name, manifest.as_of).parent
    earlier = read_backwards(archive, manifest.name, manifest.as_of)
    if manifest.is_of_first_release and not any(ledgers.glob("????-??-??.jsonl")) and any(earlier):
        return f"{archive} has earlier issues, but the ledger in {ledgers} is missing ({cure})"
    return None

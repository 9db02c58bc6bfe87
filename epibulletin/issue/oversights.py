"""Things that the editor wrote and that no reader will see."""

from collections.abc import Collection, Iterator
from datetime import date

from epibulletin.issue.editor import notes_folder
from epibulletin.rules.weeks import Week
from epibulletin.sections.registry import Outline
from epibulletin.settings.definition import Definition
from epibulletin.wording.overrides import find_unused


def find_oversights(
    definition: Definition, outline: Outline, issues: Collection[date]
) -> list[str]:
    return [
        *_find_stray_notes(definition, issues),
        *find_unused(definition.overrides, outline.template_folders, outline.names),
    ]


def _find_stray_notes(definition: Definition, issues: Collection[date]) -> Iterator[str]:
    latest = max(issues)
    root = notes_folder(definition, latest).parent
    for note in sorted(root.rglob("[!.]*.md")):
        try:
            day = date.fromisoformat(note.parent.relative_to(root).as_posix())
        except ValueError:
            yield f"{note} is in no issue. Notes go in a folder such as {root / str(latest)}."
            continue
        end = Week.containing(day, definition.week).end
        is_in_advance = day == end and day > latest
        if note.parent != notes_folder(definition, day) or not (day in issues or is_in_advance):
            nearest = min({*issues, max(end, latest)}, key=lambda issue: abs(issue - day))
            yield (
                f"{note} is in no issue, since none is dated {note.parent.name}. "
                f"The nearest date of an issue is {nearest}."
            )

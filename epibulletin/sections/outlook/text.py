"""The outlook in sentences."""

import pandas as pd

from analyses.trust.verdict import WIDEST_RANGE
from epibulletin.render.content import Fact, Importance, Message
from epibulletin.sections.completed import word_estimated
from epibulletin.sections.outlook.view import View
from epibulletin.sections.trust import word_doubt

# A rise or a fall is called likely from this chance.
LIKELY = 0.75
MOST_EXPOSED = 3


def _call_direction(view: View) -> str:
    """By the chances as printed, so that the sentence agrees with the table."""
    week = view.headline
    if week["is_vague"]:
        return "vague"
    if pd.isna(week["latest_week"]):
        return "unreported"
    if view.result.doubt:
        return "withheld"
    if week["p_higher"] >= LIKELY - 0.005:
        return "up"
    return "down" if week["p_lower"] >= LIKELY - 0.005 else "open"


def write_finding(view: View, key: str = "finding") -> str:
    week, direction, doubt = view.headline, _call_direction(view), ""
    if direction == "withheld" and view.result.doubt and key == "finding":
        doubt = word_doubt(view.context, view.words, view.result.doubt, view.region)
    return view.words(
        f"{'measured' if view.measure else key}.{direction}",
        place=view.names[view.focus],
        measure=view.measure,
        latest=week["latest_week"],
        digits=view.digits,
        origin=week["origin"],
        end=week["target_end_date"],
        median=view.about(week["median"]),
        lower=view.about(week["lower"]),
        upper=view.about(week["upper"]),
        higher=view.chance(week["p_higher"]),
        fewer=view.chance(week["p_lower"]),
        ratio=WIDEST_RANGE,
        doubt=doubt,
    )


def write_message(view: View) -> Message:
    """Page one has neither the record nor the note on the series, so the message carries both.

    It leaves out that series' latest count, which would stand beside the summary's own.
    """
    latest, direction = view.headline["latest_week"], _call_direction(view)
    is_unnamed = view.result.own_cases and not view.measure
    text = view.words(
        "message.whole",
        forecast=write_finding(view, "message"),
        is_separate=is_unnamed,
        # For wording that an operator has copied and changed.
        own_latest=latest if is_unnamed and pd.notna(latest) else None,
        is_poor=view.is_poor,
    )
    if view.is_poor or direction in ("vague", "withheld"):
        return Message(text, Importance.BACKGROUND)
    return Message(text, Importance.NOTABLE if direction == "up" else Importance.CONTEXT)


def list_facts(view: View) -> list[Fact]:
    """Another measure's direction is not that of the cases, so it has a key of its own."""
    directions = {"up": "up", "down": "down", "open": "steady"}
    direction = "unknown" if view.is_poor else directions.get(_call_direction(view), "unknown")
    label = view.words("fact.label", place=view.names[view.focus])
    key = "measured-direction" if view.measure else "direction"
    return [Fact(key, direction, label, view.words(f"fact.{direction}"))]


def write_record(view: View) -> str:
    if view.relative_error is None:
        return view.words("record.none")
    return view.words(
        "record.better" if view.relative_error < 1 else "record.no_better",
        areas=view.scores["area"].nunique(),
        forecasts=len(view.scores),
        since=view.scores["origin"].min(),
        ratio=view.relative_error,
        covered=view.scores["within_95"].mean(),
    )


def write_risk(view: View) -> str:
    """In replays the chances were too low, so by default only their order is given."""
    if not view.risk.empty:
        largest = view.risk[view.risk["size"] == view.risk["size"].max()].set_index("days")
        return view.words(
            "risk",
            area=view.names[largest["area"].iloc[0]],
            size=largest["size"].iloc[0],
            soon=view.chance(largest.loc[7, "probability"]),
            later=view.chance(largest["probability"].iloc[-1]),
            days=largest.index[-1],
            saturated=largest.loc[7, "probability"] > 0.99,
        )
    exposure = view.exposure
    # An order means nothing unless it leaves some out, and is clear of those.
    named = exposure.iloc[: min(MOST_EXPOSED, len(exposure) // 2)]
    named = named[named > exposure.iloc[len(named) :].max()]
    if named.empty:
        return ""
    size = min(view.settings.risk_sizes)
    return view.words(
        "exposure", quiet=len(exposure), size=size, names=view.list_areas(named.index)
    )


def write_notes(view: View) -> list[str]:
    words, result, notes = view.words, view.result, []
    if result.own_cases and not view.measure:
        notes.append(words("note.own_cases", areas=len(view.areas), origin=view.headline["origin"]))
    if not result.own_cases:
        notes += word_estimated(view.context, words)
    if result.lacks_unplaced:
        notes.append(words("note.unplaced"))
    if result.left_out:
        key = "note.left_out" if view.settings.models_each_day else "note.silent"
        notes.append(words(key, names=view.list_areas(result.left_out, 5)))
    if view.areas["latest_week"].isna().any():
        notes.append(words("note.unreported"))
    if view.forecast.loc[view.forecast["horizon"].isin(view.tabled_weeks), "is_vague"].any():
        notes.append(words("note.vague", ratio=WIDEST_RANGE))
    return notes


def write_method(view: View) -> list[str]:
    settings, words, outlook = view.settings, view.words, view.result.outlook
    has_history = view.context.tables.has("outlook-history")
    paragraphs = [
        words(f"method.{settings.method}", **settings.model_dump(), has_history=has_history)
    ]
    if (count := outlook.risk["area"].nunique()) > 1:
        is_daily = (outlook.risk["days"] % 7 > 0).any()
        travel = {
            "has_flows": view.result.has_flows,
            "has_positions": view.result.has_positions,
            "filled": outlook.filled_pairs,
            "pairs": count * (count - 1),
            "connectivity": outlook.connectivity,
            "fitted": not outlook.likelihood.empty,
            "gap": settings.infectious_days if is_daily else -(-settings.infectious_days // 7) * 7,
        }
        paragraphs.append(words("method.travel", **travel))
    return paragraphs

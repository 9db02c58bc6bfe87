"""What a reader must know of the cases before trusting this week's figures."""

from datetime import date, timedelta

import pandas as pd

from analyses.trust.verdict import SPOILING_SHARE
from epibulletin.inputs.check.account import COUNTED, FILE, NO_AREA
from epibulletin.inputs.fetch.snapshots import date_failure
from epibulletin.inputs.specs import CASES, Snapshot
from epibulletin.render.content import Importance, Message
from epibulletin.sections.data_quality.view import View

MOST_DATES = 10
# A fault that touches less of the week than this does not head page one.
WARNING_SHARE = 0.01


def write_opening(view: View) -> str:
    if shortfall := _describe_shortfall(view) or _describe_fading(view):
        return shortfall.text
    if view.context.nowcast:
        return view.words.scoped("nowcast")("still_arriving")
    if not (silent := view.of_kind("unreported")).empty:
        return view.say("unreported", first=silent["date"].iloc[0])
    days = view.context.definition.incomplete_days
    if (meaning := view.table.scope.dates_are) in ("onset", "specimen"):
        return view.say(f"complete.{meaning}", days=days)
    if days:
        return view.say("complete.provisional", days=days)
    listed, active = view.cases["area"].nunique(), len(view.reports)
    listed -= len(view.of_kind("replaced"))
    key = "one" if listed == 1 else "all" if active == listed else "active"
    return view.say(f"complete.{key}", areas=active, silent=listed - active)


def write_account(view: View) -> str:
    if (balance := view.balance).empty:
        return view.words.scoped("withholding")("account")
    counted = balance[balance.index.isin([COUNTED, NO_AREA])].sum()
    is_whole = balance.index.isin([FILE, COUNTED, NO_AREA]).all()
    return view.say(
        "account.whole" if is_whole else "account.part",
        file=balance.at[FILE, "all"],
        counted=counted["all"],
        week=counted["week"],
    )


def write_messages(view: View) -> list[Message]:
    backlog = _describe_backlog(view, 0) or _describe_backlog(view, 1)
    messages = [_describe_shortfall(view), _describe_fading(view), backlog]
    replaced = view.of_kind("replaced")
    if not (recent := pd.concat([view.in_week(replaced, ago) for ago in (0, 1)])).empty:
        messages.append(Message(_describe_replaced(view, recent), Importance.NOTABLE))
    of_cases = view.context.definition.sources_of(CASES.name)
    if failed := [x for x in _list_failed(view) if x.source in of_cases]:
        messages.append(Message(_describe_copy(view, "stand_in", failed[0]), Importance.WARNING))
    messages += [Message(text, Importance.WARNING) for text in _describe_overcounts(view)]
    return [message for message in messages if message]


def _describe_overcounts(view: View) -> list[str]:
    doubled = view.of_kind("double-count")
    names = view.list_areas(doubled["area"].dropna())
    return [
        *([] if view.of_kind("looks-cumulative").empty else [view.say("looks_cumulative")]),
        *([] if doubled.empty else [view.say("double_count", names=names)]),
    ]


def _describe_shortfall(view: View) -> Message | None:
    context = view.context
    if context.cases_are_stale or not view.reports.any():
        days = (context.as_of - context.last_report).days
        key = "stale" if days else "missing.all"
        return Message(view.say(key, last=context.last_report, days=days), Importance.WARNING)
    short = view.reports[view.reports < view.due]
    if short.empty:
        return None
    week = view.in_week(view.cases).dropna(subset="cases")
    silent_days = view.due - week["date"].nunique()
    if (view.reports == view.due - silent_days).all():
        text = view.say("missing.days", days=silent_days)
    else:
        worst = view.reports[view.reports < view.due - silent_days].sort_values(kind="stable")
        key = "missing.both" if silent_days else "missing.areas"
        text = view.say(key, names=view.list_areas(worst.index), days=silent_days)
    share = 1 - view.reports.mean() / view.due
    return Message(text, Importance.WARNING if share >= WARNING_SHARE else Importance.CONTEXT)


def _describe_fading(view: View) -> Message | None:
    days = int(view.in_week(view.of_kind("fading"))["amount"].sum())
    if view.context.nowcast or days <= view.context.definition.incomplete_days:
        return None
    return Message(view.say("fading", days=days), Importance.WARNING, topic="incomplete")


def _describe_backlog(view: View, weeks_ago: int) -> Message | None:
    found = view.in_week(view.of_kind("backlog"), weeks_ago).sort_values("amount", ascending=False)
    if found.empty:
        return None
    amount = found["amount"].sum()
    text = view.say(
        "backlog.last_week" if weeks_ago else "backlog.this_week",
        names=view.list_areas(found["area"].unique()),
        # Two figures, as the excess over the usual level is only an estimate.
        cases=float(f"{amount:.2g}"),
        day=found["date"].iloc[0] if found["date"].nunique() == 1 else None,
    )
    matters = amount >= SPOILING_SHARE * view.in_week(view.cases, weeks_ago)["cases"].sum()
    return Message(text, Importance.WARNING if matters else Importance.CONTEXT, topic="backlog")


def write_notices(view: View) -> list[str]:
    backlogs = (_describe_backlog(view, weeks_ago) for weeks_ago in (0, 1))
    replaced = view.of_kind("replaced")
    return [
        *(message.text for message in backlogs if message),
        *_describe_overcounts(view),
        *describe_sources(view),
        *([] if replaced.empty else [_describe_replaced(view, replaced)]),
        *_describe_exclusions(view),
        *_describe_missing_dates(view),
        *_describe_unplaced(view),
    ]


def describe_sources(view: View) -> list[str]:
    absent = view.result.repairs.loc[view.result.repairs["kind"] == "source-missing", "detail"]
    unreadable = dict.fromkeys(view.table_names[name] for name in view.result.unreadable)
    return [
        *(_describe_copy(view, "notice.stand_in", x) for x in _list_failed(view)),
        *(view.say("notice.absent", source=name) for name in absent.unique()),
        *(view.words("notice.unreadable", data=name) for name in unreadable),
    ]


def _describe_replaced(view: View, replaced: pd.DataFrame) -> str:
    day = replaced["date"].max()
    begins = view.cases.dropna(subset="cases").groupby("area")["date"].min()
    # Running totals give their first count one period after their first report.
    is_new = begins.between(day, day + timedelta(view.context.step_days))
    old = replaced.loc[replaced["date"] == day, "area"]
    return view.say(
        "replaced", old=view.list_areas(old), new=view.list_areas(begins.index[is_new]), day=day
    )


def _list_failed(view: View) -> list[Snapshot]:
    return [snapshot for snapshot in view.context.tables.snapshots if snapshot.download_error]


def _describe_copy(view: View, key: str, snapshot: Snapshot) -> str:
    retrieved = date.fromisoformat(snapshot.retrieved[:10])
    days = (date_failure(snapshot) - retrieved).days
    return view.say(key, file=snapshot.file.rpartition("/")[2], retrieved=retrieved, days=days)


def _describe_exclusions(view: View) -> list[str]:
    sentences = []
    for number, found in view.of_kind("excluded").groupby("detail", sort=False):
        exclusion = view.context.definition.exclusions[int(number) - 1]
        until = min(exclusion.until or view.context.as_of, view.context.as_of)
        first = exclusion.since or found["date"].min().date()
        sentences.append(
            view.say(
                "notice.excluded",
                names=view.list_areas(found["area"].dropna()),
                first=first,
                last=max(first, until),
                cases=found["amount"].sum(),
                reason=view.words.text(exclusion.reason).rstrip(".。"),
            )
        )
    return sentences


def _describe_missing_dates(view: View) -> list[str]:
    runs = view.of_kind("missing-date")
    if runs.empty:
        return []
    shown = runs.tail(MOST_DATES)
    ends = shown["detail"].fillna(shown["date"].dt.strftime("%Y-%m-%d"))
    spans = [
        view.words.period(first, last) for first, last in zip(shown["date"], ends, strict=True)
    ]
    key = "notice.missing_dates" if len(shown) == len(runs) else "notice.latest_missing_dates"
    return [view.say(key, count=runs["amount"].sum(), dates=view.words.listing(spans))]


def _describe_unplaced(view: View) -> list[str]:
    sums = view.balance["all"]
    counted = sums.get(COUNTED, 0) + sums.get(NO_AREA, 0)
    return [
        view.say(key, cases=sums[item], share=sums[item] / (counted + sums.get("outside", 0)))
        for item, key in ((NO_AREA, "notice.no_area"), ("outside", "notice.unplaced"))
        if sums.get(item, 0) > 0
    ]


def list_further_inputs(view: View) -> list[str]:
    areas = view.context.table("areas")
    has_rates = "population" in areas or "sites" in view.cases
    lacking = {
        "areas": len(areas) == 1,
        "population": not has_rates,
        "boundaries": not view.context.tables.has("boundaries") and "latitude" not in areas,
    }
    return [view.words(f"further.{key}") for key, lacks in lacking.items() if lacks]

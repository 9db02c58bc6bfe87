"""The mask section's table and data."""

import pandas as pd

from epibulletin.render.content import Table
from epibulletin.sections.mask_mandates.view import View
from epibulletin.wording.formatting import MISSING


def tabulate(view: View) -> Table:
    study, words = view.result.study, view.words
    compared = {"change": study.rt_change.groups, "published": study.published_rt_change.groups}
    compared = {key: groups for key, groups in compared.items() if len(groups)}
    sizes = study.rt_change.groups.set_index("group")["places"]
    rows = []
    for group, name in view.groups.items():
        members = view.places[view.places["group"] == group]
        counted = [len(members), members["cases_per_million"].dropna().median(), sizes.get(group)]
        means = [_write_mean(view, each, group) for each in compared.values()]
        rows.append([name, *map(words.number, counted), *means])
    keys = ["group", "places", "cases", "compared", *compared]
    header = view.header("table", *keys)
    align = "l" + "r" * (len(keys) - 1)
    caption = view.say("table.caption")
    return Table("mask-mandates-groups", caption, header, rows, align, data="mask-mandates")


def _write_mean(view: View, groups: pd.DataFrame, group: str) -> str:
    for row in groups[groups["group"] == group].itertuples():
        if pd.isna(row.lower):
            return view.words.number(row.mean, 2)
        return view.words.estimate(row.mean, row.lower, row.upper)
    return MISSING


def gather_data(view: View) -> dict[str, pd.DataFrame]:
    study, event = view.result.study, view.result.event
    compared = {
        "anova_rt_change": study.rt_change,
        "anova_published_rt_change": study.published_rt_change,
        "anova_mobility": study.mobility,
    }
    tests = {"cases_with_mask_use": study.with_mask_use, "cases_with_start": study.with_start}
    tests |= {name: {"f": each.f, "p_value": each.p_value} for name, each in compared.items()}
    data = {"mask-mandates": view.places, "mask-mandates-groups": study.rt_change.groups}
    if event:
        data["mask-mandates-event"] = event.weeks
        tests["event_overall"] = event.overall
        tests["event_pre_trend"] = event.pre_trend
        tests["event_earlier_dates"] = event.earlier_dates or {}
        tests["event_shuffled_dates"] = event.shuffled_dates
    rows = [{"test": name, **values} for name, values in tests.items() if values]
    return data | {"mask-mandates-tests": pd.DataFrame(rows).dropna(subset="p_value")}

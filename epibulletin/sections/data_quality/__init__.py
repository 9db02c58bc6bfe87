"""How complete this week's reports are, and every repair made to the data of the issue."""

from epibulletin.render.content import Content
from epibulletin.sections.data_quality import tables, text
from epibulletin.sections.data_quality.compute import Checks, analyse
from epibulletin.sections.data_quality.view import View
from epibulletin.sections.section import Context, Section
from epibulletin.settings.model import Settings
from epibulletin.wording.words import Words


def present(context: Context[Settings], checks: Checks, words: Words) -> Content:
    view = View(context, checks, words)
    if not context.tables.has("cases"):
        return _present_without_cases(view)
    printed, account = tables.tabulate(view), tables.tabulate_account(view)
    return Content(
        values={
            "opening": text.write_opening(view),
            "notices": text.write_notices(view),
            "has_repairs": bool(printed),
            "account": text.write_account(view),
            "has_account": bool(account),
            "further": text.list_further_inputs(view),
        },
        tables=printed + account,
        data={"data-quality": checks.repairs, tables.ACCOUNT: view.balance.reset_index()},
        messages=text.write_messages(view),
        method=[view.say("method")],
    )


def _present_without_cases(view: View) -> Content:
    printed = tables.tabulate(view)
    return Content(
        values={
            **dict.fromkeys(["account", "has_account", "further"], ""),
            "opening": view.words.scoped("indicators")("no_cases"),
            "notices": text.describe_sources(view),
            "has_repairs": bool(printed),
        },
        tables=printed,
        data={"data-quality": view.result.repairs},
    )


SECTION = Section("data-quality", analyse, present, gathers=True)

"""`epibulletin nowcast`: what recent counts will come to, from a history of their reports."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from epibulletin.cli.options import Country, DayAndMonth, Holidays, date_option
from epibulletin.cli.output import NOTES, print_table


def nowcast(
    cases: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="`date,area,as_of,cases`, `date,area,report_date,cases`, or a line list with "
            "`date,area,report_date`.",
        ),
    ],
    as_of: Annotated[
        date | None, date_option("--as-of", "Use reports up to this date. Default: all of them.")
    ] = None,
    max_delay_days: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Estimate the count reported within N days."),
    ] = None,
    sum_days: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Print sums over the N days that end on each date."),
    ] = None,
    pool: Annotated[
        list[str] | None,
        typer.Option(
            metavar="AREAS",
            help='Print sums over these areas instead: codes in quotes, or "all". Repeatable.',
        ),
    ] = None,
    since: Annotated[
        date | None,
        date_option("--since", "Print from this date. Default: all dates that may still change."),
    ] = None,
    country: Country = None,
    holiday: Holidays = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="For the random draws.")] = 0,
    date_order: DayAndMonth = None,
) -> None:
    """Estimate what recent daily or weekly counts will come to, once late reports are in.

    Prints `as_of,date,area,quantile,cases` at 23 quantile levels. With `as_of`, `cases` is the
    whole count as published that day. With `report_date`, it is the number added that day.
    Quantiles cannot be added up, so ask for sums with `--sum-days` and `--pool`.

    Example: `epibulletin nowcast --cases versions.csv --as-of 2022-02-01 --sum-days 7`
    """
    from epibulletin.standalone.nowcast import run_nowcast

    table = run_nowcast(
        NOTES,
        cases,
        as_of=as_of,
        since=since,
        max_delay_days=max_delay_days,
        sum_days=sum_days,
        pools=pool or [],
        country=country,
        holidays=holiday or [],
        seed=seed,
        date_order=date_order,
    )
    print_table(table)

"""Every disease of a bulletin is checked for damage before its mail goes out."""

from datetime import date, timedelta

import pandas as pd

from epibulletin.issue.comparing import Counted, find_silence

DISEASES = '[diseases]\nflu = "Flu"\nrsv = "RSV"'


def test_a_second_disease_may_come_a_week_late_but_may_not_vanish(desk):
    desk.cases = pd.concat([desk.cases.assign(disease=name) for name in ("Flu", "RSV")])

    def export(rsv_until):
        rows = desk.known
        desk.export(rows[(rows["disease"] == "Flu") | (rows["date"] <= pd.Timestamp(rsv_until))])

    desk.open(more=DISEASES)
    export(desk.sunday - timedelta(7))
    desk.run()
    desk.next_week()
    export(date(2000, 1, 1))
    assert "for rsv, there is no report" in desk.run(code=1).stderr
    export(desk.sunday - timedelta(7))
    desk.run()
    assert len(desk.mail()) == 2


def test_a_week_that_a_long_break_leaves_low_is_not_held():
    weeks = pd.date_range(end="2026-01-04", periods=5, freq="7D")
    end, closed = weeks[-1].date(), list(pd.date_range("2025-12-29", "2026-01-02").date)
    low, empty = (Counted(end, pd.DataFrame({"A": [400.0] * 4 + [n]}, weeks)) for n in (40, 0))
    assert find_silence(low, end, closed) == []
    assert "looks unreported" in find_silence(low, end)[0]
    assert "looks unreported" in find_silence(empty, end, closed)[0]

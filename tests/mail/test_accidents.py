from tests.mail.mondays import ACCIDENTS, check_mondays


def test_each_accident_once_in_nine_mondays(desk):
    assert check_mondays(desk, 0, ACCIDENTS) >= 1

"""Dates read as people write them, or get a message."""

from datetime import date

import pytest

from strongbridge.formats.side_files.dates import (
    moment_as_text,
    parse_dates,
    parse_moments,
)


def parsed(*texts):
    return parse_dates(texts, lambda problem, k: ValueError(f"{k}: {problem}"))


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-04", "2027/3/4", "20270304", "2027-03-04 00:00:00"),
        *("2027-03-04T22:30:00+01:00", "4.3.2027", "04.03.27", "4 March 2027"),
        *(
            "Thu 4th of March, 2027",
            "March 4, 2027 8:00 PM",
            "4-Mar-27",
            " 4 MAR. 2027",
        ),
    ],
)
def test_plain_dates(text):
    assert parsed(text) == [date(2027, 3, 4)]


def test_other_dates_settle_the_order():
    assert parsed("4/3/2027", "13/3/2027")[0] == date(2027, 3, 4)
    assert parsed("4/3/27", "4/13/27")[0] == date(2027, 4, 3)
    assert parsed("3/3/2027", "2027-04-05") == [date(2027, 3, 3), date(2027, 4, 5)]


@pytest.mark.parametrize(
    ("texts", "problem"),
    [
        (["2027-05-20", "4/3/2027"], "1: '4/3/2027' may be 2027-03-04 or 2027-04-03"),
        (["13/3/2027", "3/14/2027"], "1: '3/14/2027' has the month first, but '13/3"),
        (["2027-02-30"], "is not a date"),
        (["27-03-04"], "is not a date"),
        (["46450"], "is not a date"),
        (["4 March"], "is not a date"),
        (["4 Ju 2027"], "is not a date"),
        ([""], "a date is missing"),
    ],
)
def test_doubts_get_a_message(texts, problem):
    with pytest.raises(ValueError, match=problem):
        parsed(*texts)


def moment(text):
    return moment_as_text(*parse_moments([text], lambda why, k: ValueError(why)))


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        *(("", ""), (" 00:00:00", ""), (" 12:00 AM", ""), (" 12:05 am", " 00:05")),
        *((" 8:00 PM", " 20:00"), (", 12:30 p.m.", " 12:30"), (" 24:00", " 23:59")),
        *(("T22:30:00.000+01:00", " 22:30"), (" 8:00:00\u202fPM", " 20:00")),
    ],
)
def test_times_of_day(time, expected):
    assert moment(f"2027-03-04{time}") == f"2027-03-04{expected}"


@pytest.mark.parametrize("time", ["25:00", "24:01", "8:60", "13:00 pm"])
def test_impossible_times(time):
    with pytest.raises(ValueError, match="no such time of day"):
        moment(f"4.3.2027 {time}")

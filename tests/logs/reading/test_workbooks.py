import datetime

import openpyxl
import pytest

from poissonness import check_counts, check_fit
from poissonness.common.errors import InputError


@pytest.fixture
def book(tmp_path):
    """Save sheets that are given as rows. `change` may edit the workbook first."""

    def path_of(sheets, change=lambda _: None):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(workbook)
        workbook.save(tmp_path / "book.xlsx")
        return str(tmp_path / "book.xlsx")

    return path_of


def column(name, values):
    return [[name], *([value] for value in values)]


def test_a_sheet_for_each_day_is_one_log(office, book, reading):
    days = {str(date): column("time", day.dt.time) for date, day in office.groupby(office.dt.date)}
    assert reading(book({"About": [["an export"]], **days})).stamps == list(office)


def test_like_sheets_with_other_names_ask(office, book, reading):
    path = book({"North": column("at", office[::2]), "South": column("at", office[1::2])})
    with pytest.raises(InputError, match="sheet='all'"):
        reading(path)
    assert reading(path, sheet="all").stamps == list(office)
    assert reading(path, sheet="south").stamps == list(office[1::2])


def test_an_extract_or_a_hidden_sheet_is_not_read(office, stamps, book, reading):
    def hide(workbook):
        workbook["Lookup"].sheet_state = "hidden"

    sheets = {
        "Log": column("at", office),
        "Some": column("at", office[5:9]),
        "Lookup": column("at", [*stamps] * 2),
    }
    assert reading(book(sheets, hide)).stamps == list(office)


def test_a_wild_date_matters_only_in_a_column_that_is_used(office, book, reading):
    def spoil(workbook):
        workbook["Log"]["B9"] = -1e12
        workbook["Log"]["B9"].number_format = "yyyy-mm-dd"

    path = book({"Log": [["at", "x"], *([t, t.date()] for t in office)]}, spoil)
    assert reading(path, time="at").stamps == list(office)
    with pytest.raises(InputError, match="line 9, column 'x'"):
        reading(path, time="x")


def as_times(workbook):
    for (cell,) in workbook["Log"].iter_rows(min_row=2):
        cell.number_format = "h:mm:ss"


def test_durations_of_more_than_a_day(book):
    hours = [0.5, 3, 23.75, 24, 30.25, 49, 24 * 70]
    path = book({"Log": column("stay", [h / 24 for h in hours])}, as_times)
    mean = datetime.timedelta(hours=sum(hours) / len(hours)).total_seconds()
    assert check_fit(path, "exponential").to_dict()["mean"] == pytest.approx(mean)


def test_a_negative_duration_is_named(book):
    path = book({"Log": column("stay", [0.01, 0.02, -0.001, 0.03, 0.015, 0.02])}, as_times)
    with pytest.raises(InputError, match="line 4"):
        check_fit(path, "exponential")


def test_a_cell_far_from_the_table_is_left_out_and_named(book):
    def stray(workbook):
        workbook["Log"]["AZ1048576"] = "x"

    result = check_counts(book({"Log": column("n", [3, 5, 2, 7, 4])}, stray))
    assert result.n == 5 and "AZ1048576" in result.notes[0]


@pytest.mark.parametrize("sheet", [None, "all"])
@pytest.mark.parametrize("cell", ["D1", "D9"])
def test_a_stray_cell_costs_no_sheet(cell, sheet, office, book, reading):
    days = {f"Day {day}": column("at", own) for day, own in office.groupby(office.dt.day)}
    longest = max(days, key=lambda name: len(days[name]))
    path = book(days, lambda workbook: workbook[longest].__setitem__(cell, "checked"))
    assert reading(path, sheet=sheet).stamps == list(office)


def test_days_with_different_columns_ask(office, book, reading):
    path = book({f"Day {n}": column(name, office[n::3]) for n, name in enumerate(["at", "t", "x"])})
    with pytest.raises(InputError, match="their columns differ"):
        reading(path)


def hide_data(workbook):
    workbook["Data"].sheet_state = "hidden"


@pytest.mark.parametrize(("change", "named"), [(hide_data, "'Data' .hidden."), (id, "'Data'")])
def test_the_stray_cells_of_a_chart_are_not_tested(change, named, book):
    chart = [["Calls by month"], *[[]] * 30, [None, 90], [None, 7]]
    path = book({"Chart": chart, "Data": column("calls", [3, 5, 2, 7, 4, 4])}, change)
    with pytest.raises(InputError, match=f"{named}, as in sheet='Data'"):
        check_counts(path)
    assert check_counts(path, sheet="Data").n == 6


def test_notes_and_errors_name_the_sheets_that_were_not_read(book):
    pairs = [["a", "b"], [3, 9], [5, 4], [2, 8], [7, 8], [4, 6]]
    path = book({"Pairs": pairs, "Other": column("n", [1, 4]), "Data": [["x"], [2]]}, hide_data)
    said = "Read the sheet 'Pairs', and not 'Other', 'Data' (hidden); sheet= overrides."
    assert said in check_counts(path, column="a").notes
    for options in ({}, {"column": "n"}, {"where": "a=1"}):
        with pytest.raises(InputError) as error:
            check_counts(path, **options)
        assert str(error.value).endswith(said)


def from_1904(workbook):
    workbook.epoch = datetime.datetime(1904, 1, 1)


def test_durations_in_a_workbook_that_counts_from_1904(book):
    hours = [0.5, 3, 23.75, 24, 30.25, 49, 24 * 70]
    path = book(
        {"Log": column("stay", [h / 24 for h in hours])}, lambda w: (from_1904(w), as_times(w))
    )
    mean = 3600 * sum(hours) / len(hours)
    assert check_fit(path, "exponential").to_dict()["mean"] == pytest.approx(mean)


def test_dates_in_a_workbook_that_counts_from_1904(office, book, reading):
    serials = (office - datetime.datetime(1904, 1, 1)) / datetime.timedelta(days=1)
    apart = [["date", "time"], *zip(serials // 1, office.dt.time, strict=True)]
    for rows in (column("at", office), column("at", serials), apart):
        assert reading(book({"Log": rows}, from_1904)).stamps == list(office)

import pytest

from poissonness.studies.runner.cost import Cost


@pytest.mark.parametrize(
    ("seconds", "said"),
    [(1.5, "2 seconds"), (95, "100 seconds"), (600, "10 minutes"), (300_000, "3 days")],
)
def test_a_forecast_is_given_to_one_digit_in_a_fitting_unit(seconds, said):
    assert str(Cost(5, seconds)) == f"5 jobs, and roughly {said} of CPU time"

from poissonness.studies.exhibits.drawing import read_numbers
from poissonness.studies.exhibits.tidy import write_csv


def test_names_come_back_as_text_and_an_undefined_value_as_nan(tmp_path):
    names = ["NA", "001", "=1+1", "'quoted", "None"]
    rows = [(name, "", float("nan")) for name in names]
    write_csv(tmp_path / "f.csv", ("case", "setting", "value"), rows)
    numbers = read_numbers(tmp_path / "f.csv")
    assert list(numbers["case"]) == names
    assert list(numbers["setting"]) == [""] * len(names)
    assert numbers["value"].isna().all()

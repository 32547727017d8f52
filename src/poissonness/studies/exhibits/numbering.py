"""The three papers, and how they number their exhibits."""

PAPER_NAMES = {
    "kim_whitt_2014": "Kim and Whitt (2014)",
    "kim_whitt_2015": "Kim and Whitt (2015)",
    "brown_zhao_2002": "Brown and Zhao (2002)",
}
_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI"]


def exhibit_name(folder: str, name: str) -> str:
    """As the paper numbers it, such as "Table VI". Empty for an exhibit that is in no paper."""
    kind, _, number = name.partition("_")
    if folder not in PAPER_NAMES or not number.isdigit():
        return ""
    roman = kind == "table" and folder == "kim_whitt_2015" and 0 < int(number) <= len(_ROMAN)
    return f"{kind.capitalize()} {_ROMAN[int(number) - 1] if roman else int(number)}"

"""How cases, tests and quantities are named for a reader."""

import re

PAPER_NAMES = {
    "kim_whitt_2014": "Kim and Whitt (2014)",
    "kim_whitt_2015": "Kim and Whitt (2015)",
    "brown_zhao_2002": "Brown and Zhao (2002)",
}
_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI"]
_CASES = {
    "exp": "Exp",
    r"e(\d+)": r"E\1",
    r"h2_([\d.]+)": r"H2, c² = \1",
    "mixture": "Mixture",
    r"ln_([\d.]+)": r"LN(1, \1)",
    r"rri_([\d.]+)": r"RRI, p = \1",
    r"rrih2_([\d.]+)": r"RRI(H2), p = \1",
    r"earma_([\d.]+)": r"EARMA(\1)",
    r"mh2_(\d+)": r"mH2, m = \1",
    "normal": "N(0, 1)",
    r"e(\d+)_normal": r"E\1 + normal",
    r"n=(\d+);lambda=([\d.]+)": r"n = \1, λ = \2",
    r"r=([\d.]+);alpha=([\d.]+)": r"r = \1, α = \2",
}
_TESTS = {
    "cu": "CU",
    "sort_log": "Sort-Log",
    "neyman_scott": "Neyman–Scott",
    "anscombe_quarter": "Anscombe, +1/4",
    "anscombe_normal": "Anscombe by (13)",
    "anscombe_plug_in": "Anscombe by (18)",
}
_TEST_SUFFIXES = {"_ad": " (AD)", "_greater": " (D+)", "_less": " (D−)", "_logf": " (−log F)"}
_QUANTITIES = {
    "passed": "#P",
    "mean_p": "E[p]",
    "mean_scaled_d": "E[√t D]",
    "mean_scaled_deviation": "E[√t deviation]",
    "ks_distance": "KS distance",
    "wait_all": "E[W, all]",
    "wait_served": "E[W, served]",
    "wait_abandoned": "E[W, abandoned]",
    "pct_wait": "% wait",
    "pct_abandon": "% abandon",
}


def label(dimension: str, name: str) -> str:
    if dimension == "case":
        for pattern, template in _CASES.items():
            if match := re.fullmatch(pattern, name):
                return match.expand(template)
        return name
    if dimension == "setting":
        return name.replace("=", " = ")
    if dimension == "quantity":
        plain = name.replace("size_", "size at ").replace("_", " ").capitalize()
        return _QUANTITIES.get(name, plain)
    return _test_label(name)


def _test_label(name: str) -> str:
    combination, _, parts = name.partition(":")
    if parts:
        return f"{combination.capitalize()}: {' + '.join(map(_test_label, parts.split('+')))}"
    for suffix, text in _TEST_SUFFIXES.items():
        if name.endswith(suffix):
            return _test_label(name.removesuffix(suffix)) + text
    return _TESTS.get(name, name.replace("_", " ").capitalize())


def exhibit_name(folder: str, name: str) -> str:
    """As the paper numbers it, such as "Table VI". Empty for an exhibit that is in no paper."""
    kind, _, number = name.partition("_")
    if folder not in PAPER_NAMES or not number.isdigit():
        return ""
    roman = kind == "table" and folder == "kim_whitt_2015" and 0 < int(number) <= len(_ROMAN)
    return f"{kind.capitalize()} {_ROMAN[int(number) - 1] if roman else int(number)}"

"""Text for a terminal whose encoding lacks some of its characters, as cp1252 lacks λ and ✓."""

import sys
from typing import TextIO

import click

_PLAIN = {
    **{"✓": "+", "◆": "*", "○": "o", "✗": "x"},
    **{"−": "-", "–": "-", "±": "+-", "√": "sqrt ", "²": "^2"},
    **{"α": "alpha", "λ": "lambda", "ξ": "xi", "ρ": "rho", "Φ": "Phi", "χ": "chi"},
}


def writable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    lacking = {
        ord(rare): plain for rare, plain in _PLAIN.items() if not rare.encode(encoding, "ignore")
    }
    return text.translate(lacking).encode(encoding, "backslashreplace").decode(encoding)


def echo(text: str, err: bool = False) -> None:
    click.echo(writable(text, sys.stderr if err else sys.stdout), err=err)

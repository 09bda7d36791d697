"""Prints named numbers."""

import json
from collections.abc import Mapping


def print_figures(figures: Mapping[str, float | None], as_json: bool) -> None:
    if as_json:
        print(json.dumps(figures))
        return
    for name, figure in figures.items():
        if figure is not None:
            print(f"{name.replace('_', ' '):<22}{round(figure, 2):>9}")

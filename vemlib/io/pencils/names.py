"""Which variable or file holds which matrix."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

Names = Sequence[str | None]  # what A1, A2, B1 and B2 are called

NAMES = ("A1", "A2", "B1", "B2")
CUSTOMARY: list[Names] = [
    NAMES,
    ("K", None, "M", None),
    ("A", None, "B", None),
    ("STIF", None, "MASS", None),
]


def four(names: Sequence[str | None]) -> Names:
    if isinstance(names, str) or not all(isinstance(name, str | None) for name in names):
        raise TypeError(f"names must be a sequence of strings, such as ('K', 'M'); got {names!r}")
    four = (names[0], None, names[1], None) if len(names) == 2 else tuple(names)
    if len(four) != 4 or not four[0] or not four[2]:
        raise ValueError(f"names must be those of A and B, or of A1, A2, B1 and B2; got {names}")
    return four


def among(keys: list[str], names: Names, labels: Sequence[str]) -> dict[str, str]:
    """Match each name with the key that has this label. An exact case goes before another."""
    found = {}
    for name in filter(None, names):
        pairs = list(zip(keys, labels, strict=True))
        matches = [key for key, label in pairs if label == name]
        if not matches and len(name) > 1:  # k and m are too often something else
            matches = [key for key, label in pairs if label.lower() == name.lower()]
        if len(matches) > 1:
            raise ValueError(f"expected one file or variable for {name}, got {matches}")
        if matches:
            found[name] = matches[0]
    return found


def beside(path: Path, names: Names, files: list[str]) -> dict[str, str]:
    """Find the files of the other matrices beside that of the first. The mass must be there."""
    for siblings in siblings_of(path, names):
        there = among(files, list(siblings.values()), files)
        found = {name: there[file] for name, file in siblings.items() if file in there}
        if names[2] in found:
            return found
    return {}


def siblings_of(path: Path, names: Names) -> Iterator[dict[str, str]]:
    """Yield the possible file names of all matrices, given the file name of the first."""
    stem = path.name.removesuffix(".gz").rpartition(".")[0]
    places = list(re.finditer(re.escape(names[0] or ""), stem, re.IGNORECASE))
    # The likeliest place does not continue a word, as the a1 of beta1 does.
    places.sort(key=lambda place: (path.name[: place.start()][-1:].isalpha(), -place.start()))
    for place in places:
        before, after = path.name[: place.start()], path.name[place.end() :]
        case = str if place[0] == names[0] else str.lower
        yield {name: before + case(name) + after for name in names if name}


def the_one(choices: list[Names], offers: list[dict[str, str]], seen: list[str]) -> dict[str, str]:
    """Pick the choice of names for which a stiffness and a mass were both found."""
    whole = [o for c, o in zip(choices, offers, strict=True) if c[0] in o and c[2] in o]
    if not whole:
        expected = ", or ".join(f"{names[0]} and {names[2]}" for names in choices[:3])
        raise ValueError(
            f"expected {expected}, as variables or in the names of files side by side; got "
            f"{seen!s:.200}. Give other names with names="
        )
    if len(whole) > 1 and whole[0] is not offers[0]:
        raise ValueError(f"there are several pencils, {[list(o) for o in whole]}; give names=")
    return whole[0]

"""The formulas that the notebooks display are true. entry.py says how to add one."""

import pytest

from claims import faults
from displays import read_displays
from entry import collect
from typos import typos_in

DISPLAYS = read_displays()
TESTED, SKIPPED = collect()
each_display = pytest.mark.parametrize("place", [p for p in DISPLAYS if p in TESTED], ids=str)

WEAKER = "The inequality only gets weaker"
SURVIVORS = {  # how many planted typos pass, and why
    "06-3366e494-1": (1, "u_{m+1} is -u_m, which has the same square"),
    "02-7cec6937-1": (1, WEAKER),
    "04-c7ad5720-1": (1, "h_{k+1} is positive too"),
    "05-e95d2460-4": (2, "ν_2 equals ν_1"),
    "06-5c9e1bbd-1": (5, WEAKER),
    "06-90649574-1": (1, WEAKER),
    "06-8e14daf1-1": (2, WEAKER),
    "06-8e14daf1-2": (6, "Five are weaker, and N - 1 for N + 1 is within the bound's slack"),
    "06-30189697-1": (1, WEAKER),
    "06-30189697-2": (6, "Three are weaker, and three drop one term, which is within the slack"),
    "06-30189697-3": (4, "Three are weaker, and N - 1 for N + 1 is within the bound's slack"),
    "07-83b26276-1": (1, "The integral over [-1, 1] is zero, so it may start from 1 as well"),
    "07-7f82d5e2-1": (1, "The integral over [-1, 1] is zero, so it may start from 1 as well"),
    "07-80e1e883-1": (2, WEAKER),
    "07-13af1110-1": (1, WEAKER),
}


def test_every_display_is_tested_or_skipped():
    advice = []
    for place, tex in DISPLAYS.items():
        if place not in TESTED | SKIPPED:
            arguments = f'"{place.cell}", {place.position}'
            advice.append(
                f"$${tex}$$ has no entry. In tests/formulas/entries/notebook_{place.notebook}.py, "
                f"add @entries.tested({arguments}) or entries.skipped({arguments}, because=...). "
                "If it stands before other displays of its cell, raise their positions."
            )
    assert not advice, "\n".join([*advice, "See tests/formulas/entry.py for an example."])


def test_every_entry_has_its_display():
    gone = [str(place) for place in TESTED | SKIPPED if place not in DISPLAYS]
    assert not gone, f"Remove these entries, or give them their new cell and position: {gone}"


def test_no_display_is_both_tested_and_skipped():
    assert not TESTED.keys() & SKIPPED.keys()


@each_display
def test_the_display_is_true(place):
    found = [fault.message for fault in faults(DISPLAYS[place], TESTED[place])]
    assert not found, "\n".join([DISPLAYS[place], *found])


@each_display
def test_a_typo_gives_a_wrong_value(place):
    """So the entry does not pass merely because its values are zero."""
    found = (faults(typo.tex, TESTED[place]) for typo in typos_in(DISPLAYS[place]))
    assert any(fault.kind == "wrong" for some in found for fault in some)


def test_each_kind_of_typo_gives_a_wrong_value():
    place = next(place for place in DISPLAYS if str(place) == "04-f5780f38-1")  # the paper's (42)
    typos = typos_in(DISPLAYS[place])
    assert {typo.kind for typo in typos} == {"sign", "index", "factor"}
    for typo in typos:
        assert next(faults(typo.tex, TESTED[place])).kind == "wrong", typo.where


@pytest.mark.slow
@each_display
def test_every_typo_is_caught(place):
    typos = typos_in(DISPLAYS[place])
    survivors = [typo.where for typo in typos if not any(faults(typo.tex, TESTED[place]))]
    expected, _ = SURVIVORS.get(str(place), (0, ""))
    advice = "Add a case that tells these apart, or say in SURVIVORS why they pass"
    assert len(survivors) == expected, "\n".join([advice, *survivors])

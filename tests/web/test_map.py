"""The map of the paper, and its layout."""

import os
import subprocess
import sys
from itertools import combinations, pairwise

import nbformat
import networkx as nx
import pytest
from bs4 import BeautifulSoup

from histolib._tools.reproduce import ledger
from web import layers, paper_index, paper_map


def graph(*records):
    metadata = ({"histolib": {"rests_on": record}} for record in records)
    return paper_map.graph(nbformat.v4.new_markdown_cell(metadata=m) for m in metadata)


@pytest.mark.parametrize("seed", ["1", "2"])
@pytest.mark.slow
def test_the_stored_map_is_current_whatever_the_order_of_sets(root, seed):
    code = "import sys, web.paper_index as index; sys.stdout.buffer.write(index.picture().encode())"
    environment = os.environ | {"PYTHONHASHSEED": seed}
    drawn = subprocess.check_output(
        [sys.executable, "-c", code], cwd=root / "docs", env=environment
    )
    assert drawn == paper_index.MAP.read_bytes(), "run make book"


def test_an_arrow_leads_to_the_statement_that_uses_the_other():
    found = graph({"Theorem 3": ["Lemma 1"]}, {"Theorem 3": ["Lemma 2"]})
    assert len(found) == 21
    assert set(found.edges) == {("Lemma 1", "Theorem 3"), ("Lemma 2", "Theorem 3")}


@pytest.mark.parametrize(
    "record, message",
    [
        ({"Theorem 3": ["Lemma 7"]}, "for Theorem 3 names 'Lemma 7'"),
        ({"Remark 1": []}, "names 'Remark 1'"),
        ({"Theorem 3": "Lemma 1"}, "needs a list for Theorem 3"),
        ({"Lemma 1": ["Lemma 1"]}, "cycle: Lemma 1 → Lemma 1"),
        ({"Lemma 1": ["Lemma 2"], "Lemma 2": ["Lemma 1"]}, "cycle: Lemma 1 → Lemma 2 → Lemma 1"),
    ],
)
def test_a_wrong_record_is_named(record, message):
    with pytest.raises(ValueError, match=message):
        graph(record)


def test_each_kind_of_evidence_has_its_own_look_and_a_line_in_the_legend():
    kinds = dict(zip(paper_map.STATEMENTS, dict.fromkeys(["every N", *ledger._KINDS])))
    picture = BeautifulSoup(paper_map.svg(graph(), lambda s: kinds.get(s, "")), "html.parser")

    def look(words):
        box = picture.find("text", string=lambda t: t.startswith(words)).find_previous("rect")
        return box["fill"], box["stroke-dasharray"]

    assert all(look(label) == look(kind) for label, kind in kinds.items())
    assert len({*map(look, kinds), look("no check")}) == len(kinds) + 1
    with pytest.raises(ValueError, match="no colour for the evidence 'hearsay'"):
        paper_map.svg(graph(), lambda label: "hearsay")


@pytest.mark.parametrize("seed", range(5))
def test_nothing_in_a_row_overlaps_and_arrows_go_down_row_by_row(seed):
    tangle = nx.DiGraph((f"{a}", f"{b}") for a, b in nx.gnm_random_graph(12, 20, seed).edges)
    width, places, routes = layers.arrange(tangle, 100, 10)
    # A slot is its middle, its row and half its width.
    slots = [(*place, 50) for place in places.values()]
    for (a, b), route in routes.items():
        assert (route[0], route[-1]) == (places[a], places[b])
        assert all(lower.row == upper.row + 1 for upper, lower in pairwise(route))
        slots += [(*place, 5) for place in route[1:-1]]
    assert all(half <= x <= width - half for x, _, half in slots)
    for (x, row, half), (other, its_row, its_half) in combinations(slots, 2):
        assert row != its_row or abs(x - other) >= half + its_half


def test_a_tree_has_no_crossing():
    tree = nx.relabel_nodes(nx.balanced_tree(2, 3, nx.DiGraph), str)
    routes = layers.arrange(tree, 100, 10).routes.values()
    for (tail, head), (other_tail, other_head) in combinations(routes, 2):
        if tail.row == other_tail.row:
            assert (tail.x - other_tail.x) * (head.x - other_head.x) >= 0

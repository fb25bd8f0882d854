"""Links from the mentions of statements."""

import pytest
from docutils import nodes

from web import mentions


@pytest.mark.parametrize(
    "text, expected",
    [
        ("By Finding 12.", {"Finding 12": "Finding 12"}),
        ("By Finding 6.14.", {"Finding 6.14": "Finding 6.14"}),
        ("Findings 7.1 and 7.2", {"Findings 7.1": "Finding 7.1", "7.2": "Finding 7.2"}),
        ("Lemmas 3 and 5", {"Lemmas 3": "Lemma 3", "5": "Lemma 5"}),
        ("Theorems 3–6", {"Theorems 3": "Theorem 3", "6": "Theorem 6"}),
        ("Remarks 8 to 11", {"Remarks 8": "Remark 8", "11": "Remark 11"}),
        (
            "Corollaries 1, 2, or 3",
            {"Corollaries 1": "Corollary 1", "2": "Corollary 2", "3": "Corollary 3"},
        ),
        ("Remark 6, and 30 more", {"Remark 6": "Remark 6"}),
        ("Examples 1 and 2, and 3 pictures", {"Examples 1": "Example 1", "2": "Example 2"}),
        ("Theorem 14.2, Lemma 1a, Exercise 3, a counterExample 1", {}),
    ],
)
def test_mentions_are_found(text, expected):
    assert {text[start:end]: label for start, end, label in mentions.find(text)} == expected


def linked(*children):
    paragraph = nodes.paragraph("", "", *children, ids=["lemma-1"])
    before = paragraph.astext()
    mentions.link(paragraph, {"Lemma 1": "#one", "Lemma 2": "#two"})
    assert paragraph.astext() == before
    return [a["refuri"] for a in paragraph.findall(nodes.reference) if "mention" in a["classes"]]


def test_a_mention_may_span_lines_and_an_unknown_one_stays_text():
    assert linked(*map(nodes.Text, ["Lemmas 1 and", "\n", "2, not Lemma 9"])) == ["#one", "#two"]


def test_a_statement_does_not_link_its_own_label():
    assert linked(nodes.strong(text="Lemma 1: Lemma 2 again.")) == ["#two"]


@pytest.mark.parametrize(
    "kind", ["literal", "literal_block", "math", "math_block", "raw", "title", "reference"]
)
def test_only_prose_is_linked(kind):
    assert linked(getattr(nodes, kind)("", "", nodes.emphasis(text="Lemma 2"))) == []

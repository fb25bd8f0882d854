"""Notebooks as tools really save them are repaired, or refused with the cell and the cause."""

import json

import nbformat
import pytest

from histolib._tools.notebook import files, messages
from histolib.cli import main

TEXT = {"cell_type": "markdown", "metadata": {}, "source": "# Week\n\nKEEP"}
CODE = {"cell_type": "code", "metadata": {}, "source": "1", "execution_count": 1, "outputs": []}
RESULT = {"output_type": "execute_result", "data": {"text/plain": ["1"]}}
COLAB = {"executionInfo": {"user": {"displayName": "SECRET"}}, "tags": ["student"]}


def saved(*cells, **fields):
    whole = {"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": cells} | fields
    return json.dumps(whole).encode()


def is_valid(content):
    return not list(nbformat.validator.iter_validate(json.loads(content)))


UNTIDY = {
    "tags_as_text": saved(TEXT, TEXT | {"metadata": {"tags": "Solution, x"}, "source": "SECRET"}),
    "tags_twice": saved(TEXT | {"metadata": {"tags": ["a", "a", "", 3]}}),
    "nulls": saved(TEXT | {"metadata": {"tags": None, "jupyter": None}}, metadata=None),
    "no_metadata": saved({"cell_type": "markdown", "source": ["KEEP"]}),
    "outputs_on_text": saved(TEXT | {"outputs": [{"text": "SECRET"}], "execution_count": None}),
    "ids_in_an_old_format": saved(TEXT | {"id": "a"}, TEXT, TEXT | {"id": "a"}, TEXT | {"id": 7}),
    "our_own_ids": saved(TEXT | {"id": "answer-1"}, TEXT | {"source": "## Exercise 1"}),
    "no_ids": saved(TEXT, TEXT, nbformat_minor=5),
    "bare_output": saved(TEXT, CODE | {"outputs": [RESULT]}),
    "bare_kernel": saved(TEXT, metadata={"kernelspec": {"name": "p"}, "language_info": {}}),
    "who_ran_it": saved(
        TEXT, CODE | {"metadata": COLAB, "outputs": [RESULT | {"metadata": COLAB}]}
    ),
    "a_question": saved(TEXT | {"source": "## Exercise 1\n\nAnswer the questions:\n\n1. KEEP"}),
}


@pytest.mark.parametrize("name", UNTIDY)
def test_students_get_a_valid_notebook_with_no_more_than_they_need(project, name):
    path = project / "notebooks" / "a.ipynb"
    path.write_bytes(UNTIDY[name])
    assert main(["handouts", str(project)]) == 0
    student = (project / "handouts" / "a-student.ipynb").read_bytes()
    assert is_valid(student) and b"KEEP" in student and b"SECRET" not in student
    ids = [cell["id"] for cell in json.loads(student)["cells"] if "id" in cell]
    assert len(ids) == len(set(ids))
    assert path.read_bytes() == UNTIDY[name]


@pytest.mark.parametrize("name", UNTIDY)
def test_a_repair_is_valid_and_final(name):
    repaired = files.serialize(files.parse(UNTIDY[name], "a"))
    assert is_valid(repaired)
    assert files.serialize(files.parse(repaired, "a")) == repaired


def test_a_rerun_keeps_all_that_was_written(project):
    path = project / "notebooks" / "a.ipynb"
    text = TEXT | {"source": "half a pair: \\\ud83d", "remark": "mine"}
    path.write_bytes(saved(text, CODE | {"metadata": {"tags": None}}))
    assert main(["reproduce", str(project)]) == 0
    first, second = json.loads(path.read_bytes())["cells"]
    assert first["source"] == [text["source"]] and "mine" in str(first["metadata"])
    assert second["outputs"] and is_valid(path.read_bytes())


@pytest.mark.parametrize(
    "cell, cause",
    [
        (TEXT | {"metadata": {"tags": {"solution": True}}}, "metadata.tags"),
        (TEXT | {"source": 3}, "source"),
        (CODE | {"execution_count": "*"}, "execution_count"),
        (CODE | {"outputs": [{"output_type": "plot"}]}, "outputs"),
        (TEXT | {"cell_type": "heading"}, "heading"),
        (TEXT | {"metadata": "solution"}, "metadata"),
        ("text", "cell"),
    ],
)
def test_what_is_unclear_names_its_cell(cell, cause):
    with pytest.raises(messages.Problem, match=rf"^a, cell 2 is not a readable cell \(.*{cause}"):
        files.parse(saved(TEXT, cell), "a")

import mpmath as mp
import numpy as np
import pytest

from histolib.companion import check


@pytest.fixture
def shown(monkeypatch):
    outputs = []

    def record(data, metadata, raw):
        outputs.append((data["text/plain"], metadata["histolib"]["kind"]))

    monkeypatch.setattr(check, "display", record)
    return outputs


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (check.equal, ([1, 2], [1, 3])),
        (check.equal, (1.0, 1.0)),
        (check.equal, ([], [])),
        (check.close, (1, 1 + 1e-9)),
        (check.close, (1e-30, 2e-30)),
        (check.close, (np.nan, np.nan)),
        (check.close, (np.inf, np.inf)),
        (check.close, (None, 1)),
        (check.close, (np.ones((2, 2)), np.ones(2))),
        (check.diagonal, ([[1, 1e-20], [1e-20, 1e-30]],)),
        (check.diagonal, (np.zeros((2, 2)),)),
        (check.diagonal, (np.eye(2), [1, 1.001])),
        (check.diagonal, ([[1, np.nan], [np.nan, 1]],)),
        (check.at_most, ([1, 3], 2)),
        (check.at_most, (np.nan, 2)),
        (check.differs, (1, 1 + 1e-9)),
        (check.differs, (np.nan, 1)),
        (check.holds, (False,)),
        (check.holds, (np.nan,)),
        (check.not_diagonal, (np.eye(2),)),
    ],
)
def test_a_false_or_empty_claim_raises_and_leaves_no_record(function, arguments, shown):
    with pytest.raises(check.CheckFailed, match="^Theorem 9: the claim"):
        function("Theorem 9", "the claim", *arguments)
    assert not shown


def test_the_kind_of_evidence_follows_from_the_numbers(shown):
    check.equal("L", "c", [1, 2], [1, 2])
    check.equal("L", "c", True, True, exhaustive=True)
    check.close("L", "c", mp.mpf(1), 1)
    check.close("L", "c", mp.mpf(1), 1.0)
    check.differs("L", "c", True, False)
    kinds = ["exact", "exhaustive", "high precision", "double precision", "counterexample"]
    assert [kind for _, kind in shown] == kinds


def test_rounding_does_not_reach_the_output(shown):
    for noise in (3e-16, -3e-16):
        check.close("L", "c", np.array([0.15625, 0]) + noise, [0.15625, 0])
    assert shown[0] == shown[1] and "0.1562" in shown[0][0]

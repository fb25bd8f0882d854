import pytest

from histolib.companion import _notation, check


@pytest.mark.parametrize(
    "text, html",
    [
        ("P_k = a_k cos kθ", "P<sub>k</sub> = a<sub>k</sub> cos kθ"),
        ("2^(N−2), W^½ M", "2<sup>N−2</sup>, W<sup>½</sup> M"),
        ("12*x**2 + 5 < y", "12*x<sup>2</sup> + 5 &lt; y"),
        ("Q̃_j, μ_(N−1), a_kj", "Q̃<sub>j</sub>, μ<sub>N−1</sub>, a<sub>kj</sub>"),
        ("γ_k², κ₂(M_E), W_max", "γ<sub>k</sub>², κ₂(M<sub>E</sub>), W<sub>max</sub>"),
        ("P_k^(α,β), f^(k)", "P<sub>k</sub><sup>(α,β)</sup>, f<sup>(k)</sup>"),
        ("e^{x_1}", "e<sup>x<sub>1</sub></sup>"),
    ],
)
def test_subscripts_and_powers(text, html):
    assert _notation.html(text) == html


@pytest.mark.parametrize(
    "text",
    ["cell_averages", "x_values", "try_3", "S.max_width", "self.x_0", "a_b_c", "**bold**", "_x_"],
)
def test_a_name_stays_text(text):
    assert _notation.html(text) == text


@pytest.mark.parametrize(
    "text",
    [r"$x_k^2 \ge 0$", r"\(a_k\)", "1/2*h*b", "t_0.5", "x_1,2", "x^2^3", "x**2**k", "x^(1/2)^2"],
)
def test_in_doubt_a_text_stays_as_it_was_typed(text):
    assert _notation.html(text) == text


def test_only_the_page_is_typeset_and_never_the_label(monkeypatch):
    shown = {}
    monkeypatch.setattr(
        check, "display", lambda data, metadata, raw: shown.update(data, **metadata)
    )
    check.equal("Sheet B_1", "μ_k > 0", 1, 1, covers="N ≤ 2^k")
    assert shown["text/plain"] == "✓ Sheet B_1: μ_k > 0  [exact: N ≤ 2^k]"
    assert shown["histolib"]["covers"] == "N ≤ 2^k"
    assert "B_1: μ<sub>k</sub> &gt; 0 <small>[exact: N ≤ 2<sup>k</sup>]" in shown["text/html"]

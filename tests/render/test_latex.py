from tsalbp.render.latex import latex_of_layout, latex_text
from tsalbp.render.parts import Cell, Layout


def test_a_doubled_minus_stays_apart():
    assert latex_text("-- 50%&") == r"-{}- 50\%\&"


def test_letters_that_pdflatex_lacks_are_spelt_out():
    assert latex_text("Cordón ř λ≤") == r"Cordón \v{r} $\lambda$$\leq$"
    assert "[U+65E5]" in latex_text("日")


def test_a_wide_layout_continues_in_a_second_table():
    row = [Cell("x_1"), *[Cell("0.1234 (0.0123)")] * 6, Cell("2", bold=True, mark="+")]
    source = latex_of_layout(Layout("n", "t", ["instance", *"abcdefg"], [row], ["wins", *"1234567"], "")).decode()
    assert source.count(r"\begin{tabular}") == 2
    assert r"x\_1 & \textbf{2}\makebox[1.1em][r]{$+$} \\" in source and r"wins & 7 \\" in source

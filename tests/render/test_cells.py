import polars as pl

from tsalbp.render.cells import CSV_ROWS, csv_pieces, grid_of, narrowed


def test_a_small_number_is_not_shown_as_zero():
    assert grid_of(pl.DataFrame({"rho": [0.0, 0.0001, 0.5]})).rows == [["0.000"], ["0.0001"], ["0.500"]]


def test_a_negative_number_among_words_stays_a_number():
    (text,) = csv_pieces(pl.DataFrame({"published": ["-3.34", "-3+A1"]}))
    assert text.split() == [b"published", b"-3.34", b"'-3+A1"]


def test_the_pieces_of_a_csv_file_make_one_table_with_one_header():
    for rows in (0, CSV_ROWS, CSV_ROWS + 1):
        frame = pl.DataFrame({"seed": range(rows)})
        assert b"".join(csv_pieces(frame)).decode() == frame.write_csv()


def test_a_wide_table_states_its_constant_columns_once():
    wide = pl.DataFrame({"stage": ["A", "A"], "unproven": [0, 0], **{f"x{n}": [0, n] for n in range(1, 9)}})
    frame, said = narrowed(wide)
    assert (frame.columns, said) == (wide.columns[2:], "In every row: stage A, unproven 0.")
    assert narrowed(wide[:, :5])[0].width == 5

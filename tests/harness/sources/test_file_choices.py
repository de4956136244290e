"""Where only the law can tell two readings of a file apart."""

import io
import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from drawcheck.errors import InputError
from drawcheck.sources.files import read_file
from drawcheck.sources.fit import Fit
from drawcheck.sources.reading import Reading

DIE, COIN, NORMAL = stats.randint(1, 7), stats.bernoulli(0.5), stats.norm()
WIDE = stats.randint(0, 1000)


@pytest.fixture
def read(tmp_path):
    def read(content, law, name="draws.txt", width=None, **flags):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        integers = hasattr(law, "pmf")
        read.stream = read_file(
            path, Reading(**flags), integers=integers, width=width, fit=Fit(law.cdf)
        )
        values, counts = zip(*read.stream.batches, strict=True)
        values = np.concatenate(values).tolist()
        if read.stream.frequencies:
            return dict(zip(values, np.concatenate(counts).tolist(), strict=True))
        return values

    return read


def draws(law, size):
    return law.rvs(size, random_state=1).tolist()


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def counted(values):
    return pd.Series(values).value_counts()


TABLES = {
    "value_counts": lambda x: counted(x).to_csv(),
    "value_counts, sorted": lambda x: counted(x).sort_index().to_csv(),
    "value_counts, with an index": lambda x: counted(x).reset_index().to_csv(),
    "value_counts, as columns": lambda x: json.dumps(counted(x).reset_index().to_dict("list")),
    "value_counts, as records": lambda x: counted(x).reset_index().to_json(orient="records"),
    "value_counts, as json": lambda x: counted(x).to_json(),
    "value_counts, in parquet": lambda x: saved(counted(x).to_frame().to_parquet),
    "value_counts, in a workbook": lambda x: saved(counted(x).to_excel),
    "r's table": lambda x: counted(x).sort_index().rename("Freq").to_csv(quoting=1),
    "uniq -c": lambda x: "".join(f"{n:7} {v}\n" for v, n in sorted(Counter(map(str, x)).items())),
    "a printed counter": lambda x: repr(Counter(x)),
    "a printed counter of an array": lambda x: repr(Counter(np.array(x))),
}


@pytest.mark.parametrize("form", TABLES)
@pytest.mark.parametrize("law", [DIE, COIN, stats.poisson(4), WIDE], ids=range(4))
def test_a_table_of_counts_is_told_from_draws(read, form, law):
    values = draws(law, 20_000)
    assert read(TABLES[form](values), law) == Counter(values)


@pytest.mark.parametrize("form", ["value_counts", "uniq -c", "a printed counter"])
@pytest.mark.parametrize(("law", "size"), [(stats.randint(0, 100), 5000), (stats.zipf(2), 10**5)])
def test_counts_may_lie_where_draws_do(read, form, law, size):
    values = draws(law, size)
    assert read(TABLES[form](values), law) == Counter(values)


FACES = {1: 9950, 2: 10112, 3: 9890, 4: 10021, 5: 9977, 6: 10050}
ROWS = "".join(f"{face},{count}\n" for face, count in FACES.items())


@pytest.mark.parametrize(
    "content",
    [
        ROWS,
        ROWS.replace(",", ", "),
        ROWS.replace(",", ": "),
        "face,count\n" + ROWS,
        json.dumps(FACES),
        str(FACES),
        str(FACES).replace(": ", "="),
        "Map(6) " + str(FACES).replace(":", " =>"),
        str(pd.Series(FACES, name="count")),
        "".join(f"face {face}: {count}\n" for face, count in FACES.items()),
    ],
)
def test_values_that_count_up_are_no_index(read, content):
    assert read(content, DIE) == FACES


def test_a_named_table_of_counts_is_one_under_the_wrong_law_too(read):
    assert read("face,count\n" + ROWS, stats.randint(10, 20)) == FACES


def test_among_several_columns_the_values_must_be_named(read):
    content = "face,count,percent\n" + ROWS.replace("\n", ",16.5\n")
    for flags in ({}, {"frequency_column": "count"}):
        with pytest.raises(InputError, match="--column"):
            read(content, DIE, **flags)
    assert read(content, DIE, column="face", frequency_column="count") == FACES


@pytest.mark.parametrize(
    ("content", "law"),
    [
        ("x\n   1    2    3    4    5    6 \n1002  998 1010  990 1001  999 \n", DIE),
        ("\nFALSE  TRUE \n 5012  4988 \n", COIN),
        ("  0   1   2   3 \n 18  73 147 195 \n  4   5 \n195 156 \n", stats.poisson(4)),
        ("[[1, 2, 3, 4, 5, 6], [1002, 998, 1010, 990, 1001, 999]]", DIE),
    ],
)
def test_values_over_their_counts_are_refused(read, content, law):
    with pytest.raises(InputError, match="each value beside its count"):
        read(content, law)


def test_a_rising_row_of_draws_is_no_table_of_counts(read):
    assert read("1 2 4 6\n3 3 1 5\n", DIE) == [1, 2, 4, 6, 3, 3, 1, 5]


def test_counts_without_their_values_are_noted(read):
    read(str(list(FACES.values())), DIE)
    assert "may hold counts" in read.stream.notes[0]
    read(str(list(FACES)), DIE)
    assert not read.stream.notes


EVEN = dict(sorted(Counter(draws(WIDE, 20_000)).items()))


@pytest.mark.parametrize(
    ("content", "law", "table"),
    [("Zahl,Anzahl\n" + ROWS, DIE, FACES), (json.dumps(EVEN), WIDE, EVEN)],
    ids=range(2),
)
def test_a_table_that_may_be_either_is_refused_until_a_flag_settles_it(read, content, law, table):
    with pytest.raises(InputError, match=r"ambiguous.*--frequency-column 2.*--column"):
        read(content, law)
    assert read(content, law, frequency_column=2) == table
    assert read(content, law, column=2) == list(table.values())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (counted(draws(DIE, 600)).div(600).rename("proportion").to_csv(), "whole numbers"),
        (ROWS + "7,-1\n", "-1 in its --frequency-column"),
        (ROWS + "7,\n", "line 7: a value is missing"),
    ],
)
def test_frequencies_must_be_counts(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, DIE, frequency_column=2)


@pytest.mark.parametrize("size", [30, 1000])
@pytest.mark.parametrize("law", [DIE, stats.poisson(100), WIDE], ids=range(3))
@pytest.mark.parametrize("write", [pd.Series.to_csv, pd.Series.to_json])
def test_draws_beside_an_index_are_not_counts(read, write, law, size):
    values = draws(law, size)
    assert read(write(pd.Series(values, name="count")), law) == values


@pytest.mark.parametrize("size", [12, 360])
@pytest.mark.parametrize("law", [NORMAL, WIDE], ids=range(2))
@pytest.mark.parametrize("write", [pd.DataFrame.to_csv, pd.DataFrame.to_parquet])
def test_the_index_of_a_reordered_frame_is_not_counts(read, write, law, size):
    frame = pd.DataFrame({"x": draws(law, size)}).drop_duplicates()
    for reordered in (frame.sample(frac=1, random_state=1), frame.sort_values("x")):
        assert read(write(reordered), law) == reordered.x.tolist()


@pytest.mark.parametrize("name", [None, "x"])
def test_draws_far_from_their_law_are_left_to_fail(read, name):
    values = draws(stats.randint(0, 2**15), 1000)
    assert read(pd.Series(values, name=name).to_csv(), stats.randint(0, 10**6)) == values


@pytest.mark.parametrize("name", ["die.csv", "die.txt"])
def test_a_first_zero_that_the_law_cannot_give_is_the_header_of_pandas(read, name):
    values = draws(DIE, 300)
    assert read(pd.DataFrame(values).to_csv(index=False), DIE, name) == values
    assert "column '0'" in read.stream.origin


def test_a_first_zero_is_a_header_over_fractions_far_from_it(read):
    assert read("0\n" + "1.5\n2\n" * 20, stats.pareto(3)) == [1.5, 2] * 20
    assert read("0\n" + "1.5\n2\n" * 20, stats.expon()) == [0, *[1.5, 2] * 20]


def test_a_first_zero_that_may_be_a_draw_is_one(read):
    for law, values in ((WIDE, [0, *range(500, 900)]), (DIE, [0, 3, 4, 0, 1] * 50)):
        assert read("\n".join(map(str, values)), law) == values


@pytest.mark.parametrize("law", [COIN, DIE, stats.randint(0, 10)], ids=range(3))
@pytest.mark.parametrize(("size", "between"), [(10**6, ""), (64, "\n"), (4, " "), (1000, "\r\n")])
def test_digits_with_no_separator_are_draws(read, law, size, between):
    values = draws(law, 300_001 if not between else 5003)
    text = "".join(map(str, values))
    assert read(between.join(text[i : i + size] for i in range(0, len(text), size)), law) == values
    assert "each digit a draw" in read.stream.origin


def test_digits_are_only_parted_where_the_law_or_a_flag_says_so(read):
    assert read("12345\n67890\n13579\n", stats.randint(0, 10**5)) == [12345, 67890, 13579]
    assert read("12\n3\n", DIE) == [12, 3]
    assert read("12\n3\n", DIE, delimiter="none") == [1, 2, 3]
    assert read("021\n102\n", DIE, width=3) == [[0, 2, 1], [1, 0, 2]]
    with pytest.raises(InputError, match="--delimiter none"):
        read("10" * 1000, NORMAL)


@pytest.mark.parametrize(
    ("law", "written", "given", "named"),
    [
        (NORMAL, ">f8", "<f8", "'>f8'"),
        (NORMAL, "f4", "float64", "float32"),
        (NORMAL, "f8", "float32", "float64"),
        (NORMAL, ">f4", None, "'>f4'"),
        (stats.uniform(), "f4", "float64", "float32"),
        (DIE, "i4", "float64", "int32"),
        (DIE, "i8", "int32", "int64"),
        (stats.poisson(4), "i8", "int32", "int64"),
        (DIE, ">i4", "<i4", "'>i4'"),
        (DIE, "f8", "int64", "float64"),
        (stats.randint(0, 2**32), "u4", "int32", "uint32"),
    ],
)
def test_the_dtype_that_fits_is_named(read, law, written, given, named):
    with pytest.raises(InputError, match=f"--dtype {named}"):
        read(np.array(draws(law, 2000), written).tobytes(), law, dtype=given)


def test_faulty_binary_draws_are_left_to_fail(read):
    shifted = np.array(draws(NORMAL, 2000)) + 5
    assert read(shifted.tobytes(), NORMAL, dtype="float64") == shifted.tolist()
    assert not read.stream.notes
    # With 31 bits for 32, the other byte order looks sound.
    halved = np.array(draws(stats.randint(0, 2**31), 2000), "<u4")
    assert read(halved.tobytes(), stats.randint(0, 2**32), dtype="<u4") == halved.tolist()
    assert "--dtype" in read.stream.notes[0]

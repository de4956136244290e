"""JSON, .npy, raw, Parquet and workbooks give the values that were saved."""

import gzip
import io
import json
import pickle
import re
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from drawcheck.errors import InputError
from drawcheck.sources.files import read_file
from drawcheck.sources.reading import Reading

RNG = np.random.default_rng(1)
VALUES = RNG.normal(size=9000).round(9)
LIST = VALUES.tolist()
COUNTS = RNG.geometric(0.5, len(VALUES))
FRAME = pd.DataFrame({"x": VALUES})
BOTH = FRAME.assign(tries=COUNTS)
ROWS = RNG.permuted(np.tile(np.arange(5), (300, 1)), axis=1)


def saved(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def printed(array):
    with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
        return repr(array)


def unnumbered(content):
    """The workbook without the optional places of its rows and cells."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {name: re.sub(rb' r="\w+"', b"", archive.read(name)) for name in archive.namelist()}
    return saved(zipped, **parts)


def zipped(file, **members):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def workbook(file, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)


@pytest.fixture(params=["file", "standard input"])
def read(request, tmp_path, monkeypatch):
    def read(content, integers=False, width=None, **flags):
        content = content() if callable(content) else content
        content = content.encode() if isinstance(content, str) else content
        path = tmp_path / "misnamed.csv"
        path.write_bytes(content)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        source = path if request.param == "file" else "-"
        stream = read_file(source, Reading(**flags), integers=integers, width=width)
        values, counts = zip(*stream.batches, strict=True)
        read.origin = stream.origin
        read.counts = None if counts[0] is None else np.concatenate(counts)
        return np.concatenate(values)

    return read


FORMS = {
    "json": lambda: json.dumps(LIST),
    "json, indented": lambda: json.dumps(LIST, indent=2).replace("\n", "\r\n").encode("utf-16"),
    "json, gzipped": lambda: gzip.compress(json.dumps(LIST).encode()),
    "json strings": lambda: json.dumps([repr(x) for x in LIST]),
    "json rows": lambda: json.dumps(VALUES.reshape(-1, 9).tolist()),
    "json, one long row": lambda: json.dumps([LIST]),
    "json rows with a header": lambda: json.dumps([["n", "x"], *enumerate(LIST)]),
    "json object": lambda: json.dumps({"seed": 1, "params": [0, 1], "s": "[,]", "draws": LIST}),
    "json object within": lambda: json.dumps({"run": {"n": list(range(9000)), "x": LIST}}),
    "json records": lambda: json.dumps([{"i": i, "s": "},", "x": x} for i, x in enumerate(LIST)]),
    "json records within": lambda: json.dumps({"data": [{"out": {"x": x}} for x in LIST]}),
    "json lines": lambda: FRAME.to_json(orient="records", lines=True),
    "json lines of rows": lambda: "\n".join(map(str, VALUES.reshape(-1, 3).tolist())),
    "json lines, cr": lambda: FRAME.to_json(orient="records", lines=True).replace("\n", "\r"),
    "json records, indented": lambda: "\n".join(json.dumps({"x": x}, indent=1) for x in LIST),
    **{
        f"json by pandas, {orient}": lambda orient=orient: FRAME.to_json(orient=orient)
        for orient in ("columns", "index", "split", "table", "values")
    },
    "json by pandas, unnamed": lambda: pd.DataFrame(VALUES).to_json(),
    "json series, by name": lambda: json.dumps({f"r{i}": x for i, x in enumerate(LIST)}),
    "npy rows, long doubles": lambda: saved(np.save, VALUES.reshape(-1, 9).astype("g")),
    "json series": lambda: FRAME.x.to_json(),
    "json series, keys twice": lambda: (
        "{" + ",".join(f'"{i // 2}":{x}' for i, x in enumerate(LIST)) + "}"
    ),
    "json with a comment": lambda: f"// draws\n{json.dumps(LIST)[:-1]},]\n",
    "printed by numpy": lambda: np.array2string(VALUES, threshold=10**6, floatmode="unique"),
    "printed list of scalars": lambda: str(list(VALUES)),
    "numpy's repr": lambda: printed(VALUES),
    "numpy's repr of rows": lambda: (
        printed(VALUES.reshape(-1, 3))[:-1] + ",\n   shape=(3000, 3), dtype=float32)"
    ),
    "numpy's reprs, one a line": lambda: "\n".join(map(printed, VALUES.reshape(-1, 90))),
    "printed dict": lambda: f"{{'seed': 1, 'draws': {printed(VALUES)}}}",
    "printed under a title": lambda: f"Draws of N(0, 1)\nx = {LIST};\n",
    "printed by r": lambda: f"> dput(x)\nc{tuple(LIST)}\n> ",
    "printed by node": lambda: f"Float64Array(9000) {json.dumps(LIST, indent=2)}",
    "json object with a comment": lambda: f'{{ // seed, draws\n "seed": 1, "x": {LIST}}}',
    "tuple": lambda: str(tuple(LIST)),
    "braces": lambda: "{" + str(LIST)[1:-1] + "}",
    "npy": lambda: saved(np.save, VALUES),
    "npy, big-endian": lambda: saved(np.save, VALUES.astype(">f8")),
    "npy, gzipped": lambda: gzip.compress(saved(np.save, VALUES)),
    "npy rows": lambda: saved(np.save, VALUES.reshape(-1, 9)),
    "npy by columns": lambda: saved(np.save, np.asfortranarray(VALUES.reshape(-1, 9))),
    "npy cube": lambda: saved(np.save, np.asfortranarray(VALUES.reshape(-1, 3, 5))),
    "npy with an index": lambda: saved(np.save, np.c_[np.arange(9000), VALUES]),
    "npy records": lambda: saved(np.save, FRAME.to_records()),
    "npz": lambda: saved(np.savez_compressed, VALUES),
    "zip": lambda: saved(zipped, draws=FRAME.to_csv()),
    "parquet": lambda: saved(FRAME.to_parquet, row_group_size=1000),
    "parquet with an index": lambda: saved(FRAME.set_index(COUNTS).to_parquet),
    "xlsx": lambda: saved(FRAME.to_excel),
    "xlsx with notes": lambda: saved(
        workbook,
        notes=[["seed", 42]],
        empty=[],
        draws=[["Normal draws"], [], [None, "x"], *([None, x] for x in LIST)],
    ),
    "xlsx rows": lambda: saved(workbook, a=[LIST[i : i + 7] for i in range(0, 9000, 7)]),
    "xlsx of text": lambda: saved(workbook, a=[[repr(x).replace(".", ",")] for x in LIST]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_values(read, form):
    values = read(FORMS[form])
    assert values.tolist() == LIST
    assert values.dtype.isnative
    assert read.origin.startswith("from ")


@pytest.mark.parametrize(
    "content",
    [
        lambda: BOTH.to_json(orient="records"),
        lambda: json.dumps(BOTH.to_dict("list")),
        lambda: saved(np.save, BOTH.to_records(index=False)),
        lambda: saved(BOTH.to_parquet),
        lambda: saved(BOTH[:500].to_excel),
    ],
)
def test_named_columns_need_a_flag_and_can_bring_counts(read, content):
    with pytest.raises(InputError, match=r"'x', 'tries'.*--column"):
        read(content)
    assert read(content, column="x")[:500].tolist() == LIST[:500]
    assert "'x'" in read.origin
    assert read(content, counts_column="tries")[0] == LIST[0]
    assert read.counts[:500].tolist() == COUNTS[:500].tolist()


@pytest.mark.parametrize(
    "content",
    [
        lambda: json.dumps(ROWS.tolist()),
        lambda: json.dumps({"draws": ROWS.tolist()}),
        lambda: json.dumps([{"i": i, "order": row} for i, row in enumerate(ROWS.tolist())]),
        lambda: saved(np.save, ROWS),
        lambda: saved(np.save, np.asfortranarray(ROWS)),
        lambda: saved(pd.DataFrame(ROWS).add_prefix("p").to_parquet),
        lambda: saved(pd.DataFrame({"order": ROWS.tolist()}).to_parquet),
        lambda: saved(pd.DataFrame(ROWS).to_excel),
    ],
)
def test_rows_can_be_permutations(read, content):
    values = read(content, integers=True, width=5)
    assert values.tolist() == ROWS.tolist()
    assert values.dtype == np.int64
    with pytest.raises(InputError, match="has 4"):
        read(content, integers=True, width=4)


@pytest.mark.parametrize(
    ("flag", "dtype"), [("float32", "f4"), ("f32", "f4"), (">f8", ">f8"), ("uint64", "u8")]
)
def test_binary_values_keep_their_type(read, flag, dtype):
    values = (np.tile(np.abs(VALUES), 10) * 2**60).astype(dtype)
    for got in (read(values.tobytes(), dtype=flag), read(saved(np.save, values))):
        assert got.dtype == values.dtype.newbyteorder("=")
        assert (got == values).all()


def test_json_keeps_big_integers_and_special_values(read):
    assert read(json.dumps([2**62 + 1, 3, True]), integers=True).tolist() == [2**62 + 1, 3, 1]
    values = read("[NaN, nan, -Infinity, 1.5]")
    assert np.isnan(values[:2]).all()
    assert values[2:].tolist() == [-np.inf, 1.5]


def test_arrays_may_be_named_by_their_params(read):
    content = json.dumps({"0.5": LIST, "1.5": LIST[::-1]})
    assert read(content, column="0.5").tolist() == LIST
    with pytest.raises(InputError, match="--column"):
        read(content)


def test_numbers_in_comments_do_not_make_a_sheet_one_of_draws(read):
    book = saved(workbook, notes=[["# seeds", *range(30)]], draws=[[x] for x in LIST[:50]])
    assert read(book).tolist() == LIST[:50]


def test_a_sheet_or_an_array_is_chosen_by_name(read):
    column = [[x] for x in LIST[:50]]
    book = saved(workbook, one=column, two=column[::-1])
    assert read(book, sheet="two").tolist() == LIST[:50][::-1]
    assert read(book, sheet=1).tolist() == LIST[:50]
    with pytest.raises(InputError, match="--sheet"):
        read(book)
    assert read(saved(np.savez, a=COUNTS, b=VALUES), column="b").tolist() == LIST


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: json.dumps([*LIST, None], indent=0), "line 9002, item 9001: a value is missing"),
        (lambda: json.dumps([1.5, "oops", *LIST], indent=0), "line 3, item 2: 'oops' is not a"),
        ('{"x": 1.5}\n{"x": 2.5}\n\n{"y": "a"}\n', "line 4, item 3: a value is missing"),
        (lambda: json.dumps([*LIST, "oops", *LIST], indent=0), "line 9002, item 9001: 'oops'"),
        (lambda: '{"x": 1.5}\n' * 900 + '{"x": null}\n' * 900, "line 901, item 901: a value"),
        (lambda: json.dumps([*LIST, 10**400, *LIST]), "item 9001: .* is not a number"),
        (lambda: str(LIST)[:-1] + ", [1" * 99 + "]" * 99 + ", 1]", "nested more than 64 deep"),
        (lambda: json.dumps(LIST)[:-30], "truncated"),
        (lambda: json.dumps({"x": LIST})[:-1], "truncated"),
        ("[1.5, , 2.5]", "not valid JSON"),
        ("[1.5, 2.5] 3.5", "not valid JSON"),
        ("[1.5 2.5 ... 3.5]", "threshold"),
        ("[" * 5000, "nested more than 64 deep"),
        ("[" * 65 + "1, 2" + "]" * 65, "nested more than 64 deep"),
        ('{"a": ' * 64 + "[1, 2]" + "}" * 64, "nested more than 64 deep"),
        ("[1.5, 2.5,", "truncated"),
        ("[]", "no values"),
        ('{"seed": 1}', "no values"),
        (lambda: saved(np.save, VALUES)[:-1], "truncated"),
        (lambda: saved(np.save, VALUES)[:50], "truncated"),
        (lambda: saved(np.save, VALUES) * 2, "goes on after"),
        (lambda: saved(np.save, VALUES + 1j), "complex128"),
        (lambda: saved(np.save, np.empty(0)), "no values"),
        (lambda: pickle.dumps(LIST), "pickle"),
        (lambda: saved(np.savez, a=VALUES, b=VALUES), "--column"),
        (lambda: saved(FRAME.to_parquet)[:-99], "truncated"),
        (lambda: saved(FRAME.where(FRAME.index.to_frame(name="x") != 7).to_parquet), "row 8: a v"),
        (lambda: saved(FRAME[:9].to_excel)[:-99], "truncated"),
        (lambda: saved(workbook, a=[["n", "x"], [1, 0.5], [2], [3, 0.1]]), "row 3: a value is m"),
        (lambda: saved(workbook, a=[[0.5], ["#NUM!"], [0.1]]), r"row 2: .*missing \(#NUM!\)"),
        (lambda: saved(workbook, a=[[0.5], [0.1], ["=RAND()"], [0.2]]), "row 3: .*formula"),
        (lambda: unnumbered(saved(workbook, a=[[0.5], ["#NUM!"], [0.1]])), "row 2: .*#NUM!"),
        (lambda: saved(workbook, a=[["x"], ["#NUM!"], [0.5], [0.1]]), "row 2: .*#NUM!"),
        (
            lambda: saved(workbook, a=[["m", "x"], *[["a"]] * 9, *[["a", 0.5]] * 9]),
            "row 2: a value",
        ),
        (lambda: saved(workbook, a=[]), "no values"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_bad_input_names_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("brackets", ["()", "{}"])
def test_a_long_line_in_brackets_is_read(read, brackets):
    assert read(str(LIST * 7)[1:-1].join(brackets)).tolist() == LIST * 7


def test_json_may_be_nested_up_to_the_limit(read):
    assert read('{"a": ' * 63 + "[1, 2]" + "}" * 63).tolist() == [1, 2]


MATRICES = VALUES[:900].reshape(-1, 3, 3)


@pytest.mark.parametrize(
    "content",
    [
        lambda: saved(np.save, MATRICES),
        lambda: saved(np.save, MATRICES.reshape(-1, 9)),
        lambda: json.dumps(MATRICES.tolist()),
        lambda: json.dumps([{"m": matrix} for matrix in MATRICES.tolist()]),
        lambda: printed(MATRICES),
        lambda: pd.DataFrame(MATRICES.reshape(-1, 9)).to_csv(index=False),
    ],
)
def test_a_draw_can_be_a_matrix(read, content):
    assert read(content, width=9).tolist() == MATRICES.reshape(-1, 9).tolist()
    with pytest.raises(InputError, match="this law has 4"):
        read(content, width=4)


def test_parquet_columns_of_one_name_are_chosen_by_number(read):
    table = pyarrow.table([COUNTS, VALUES], names=["x", "x"])
    content = saved(lambda file: pyarrow.parquet.write_table(table, file))
    with pytest.raises(InputError, match="--column 1 or 2"):
        read(content, column="x")
    assert read(content, column=2).tolist() == LIST


@pytest.mark.filterwarnings("ignore:Stored array in format 3.0")
def test_npy_fields_can_have_any_name(read):
    records = np.rec.fromarrays([COUNTS, VALUES], names=["次數", "值"])
    assert read(saved(np.save, records), column="值").tolist() == LIST


@pytest.mark.parametrize(("form", "needed"), [("npy", []), ("json", []), ("zip", ["pyarrow"])])
def test_only_what_a_format_needs_is_imported(tmp_path, form, needed):
    content = FORMS[form]()
    (tmp_path / "draws").write_bytes(content.encode() if isinstance(content, str) else content)
    program = (
        "import sys; from drawcheck.sources import files, reading\n"
        "list(files.read_file('draws', reading.Reading(), integers=False, width=None).batches)\n"
        "print(*{'numba', 'pandas', 'pyarrow', 'scipy'}.intersection(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True).split()
        == needed
    )


def test_raw_bytes_must_make_whole_values(read):
    with pytest.raises(InputError, match="5 of the 8 bytes"):
        read(VALUES.tobytes()[:-3], dtype="float64")


def test_npy_is_never_unpickled(read, tmp_path):
    class Witness:
        def __reduce__(self):
            return (tmp_path / "unpickled").touch, ()

    with pytest.raises(InputError, match="pickled"):
        read(saved(np.save, np.array([Witness()])))
    assert not (tmp_path / "unpickled").exists()


@pytest.mark.parametrize(
    "write",
    [
        lambda values: json.dumps(values).encode(),
        lambda values: json.dumps({"x": values}).encode(),
        lambda values: json.dumps([values]).encode(),
        lambda values: saved(np.save, values * 2),
    ],
)
def test_memory_does_not_grow_with_the_file(tmp_path, write):
    path, peaks = tmp_path / "long", []
    for copies in (1, 6, 20):
        path.write_bytes(write(LIST * copies))
        tracemalloc.start()
        for _ in read_file(path, Reading(), integers=False, width=None).batches:
            pass
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]

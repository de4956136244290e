"""Text as people save it gives the same values as a clean file, or an error that says why."""

import bz2
import gzip
import io
import lzma
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from drawcheck.errors import InputError
from drawcheck.sources.files import read_file
from drawcheck.sources.reading import Reading

VALUES = np.random.default_rng(1).normal(size=600).round(9)
WORDS = [repr(value) for value in VALUES.tolist()]
COMMAS = [word.replace(".", ",") for word in WORDS]
CLEAN = "\n".join(WORDS) + "\n"


def lines(form, words=WORDS, start=1):
    return "".join(form.format(i=i, x=word) + "\n" for i, word in enumerate(words, start))


def wrapped(separator, count, words=WORDS, lead="", end=""):
    return "".join(
        lead.format(at=i + 1, row=i // count + 1)
        + separator.join(words[i : i + count])
        + f"{end}\n"
        for i in range(0, len(words), count)
    )


@pytest.fixture
def read(tmp_path):
    def read(content, integers=False, width=None, name="draws.txt", **flags):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        read.stream = read_file(path, Reading(**flags), integers=integers, width=width)
        values, counts = zip(*read.stream.batches, strict=True)
        read.counts = None if counts[0] is None else np.concatenate(counts)
        return np.concatenate(values)

    return read


FORMS = {
    "clean": CLEAN,
    "no last line end": CLEAN.strip(),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "dos end mark": CLEAN + "\x1a",
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": ("x\r\n" + CLEAN).encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": ("Größe in µm\n" + CLEAN).encode("cp1252"),
    "big5": ("常態分佈\n編號,數值\n" + lines("{i},{x}")).encode("big5"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN[:999].encode())
    + gzip.compress(CLEAN[999:].encode()),
    "gzipped utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "header": "x\n" + CLEAN,
    "header of words": "sample value\n" + CLEAN,
    "title": "600 draws from N(0, 1), seed 42\n\nx\n" + CLEAN,
    "title over a table": "Run of 2024-01-05; seed 42\n\nid,x\n" + lines("{i},{x}"),
    "padded title": "Normal draws,\n,\nid,x\n" + lines("{i},{x}"),
    "settings": "seed,42\nsize,600\n\nid,x\n" + lines("{i},{x}"),
    "settings over labels": "My run\nseed,42\n\nname,x\n" + lines("a{i},{x}"),
    "spaced settings": "seed 42\nn = 600\n" + CLEAN,
    "a title with an open bracket": "sample(x\n" + CLEAN,
    "an open bracket over a header": "[\nn,x\n" + lines("{i},{x}"),
    "log line": "[2024-01-05 10:00] started\n" + CLEAN,
    "units": "id,x\n,(mm)\n" + lines("{i},{x}"),
    "no units": "id,x\n,-\n" + lines("{i},{x}"),
    "one column with no unit": "x\n-\n" + CLEAN,
    "padded title over labels": "Some normal draws,\n" + lines("polar,{x}"),
    "padded word over labels": "Results,\n,\n" + lines("polar,{x}"),
    "padded title over dates": "run 1,\n" + lines("2024-01-05,{x}"),
    "quoted gap under a title": '"My run"\n""\n' + lines('"polar",{x}'),
    "quoted gap over pandas": '"My run"\n""\n"0"\n' + CLEAN,
    "settings over a few notes": "seed,42\nnote,x\n"
    + "".join(f"{'' if i % 3 else 'ok'},{x}\n" for i, x in enumerate(WORDS)),
    "a unit over labels": "id,x,at\n-,-,hours\n" + lines("{i},{x},10:00"),
    "a bracketed unit over labels": "x,at\n,(s)\n" + lines("{x},10:00"),
    "pandas unnamed, beside labels": pd.DataFrame(VALUES).assign(by="polar").to_csv(index=False),
    "a unit for the labels": "id,x,by\n,,name\n" + lines("{i},{x},polar"),
    "a padded title over settings": "polar,\nAuthor: me\n" + lines("polar,{x}"),
    "a title as wide as the rows": "Run 7 of 9\n\n" + wrapped(" ", 3, end=" run"),
    "a setting over labelled rows": "seed 42\n" + wrapped(" ", 3, lead="polar "),
    "thousands in the index": "n\tx\n" + lines("{i:,}\t{x}"),
    "comments": "# a, b; c\n% 1 2\n" + CLEAN.replace("\n", "\n# 7\n// 8\n", 300),
    "long preamble": "# 1,2,3\n" * 5000 + CLEAN,
    "comments after values": lines("{x}  # draw {i}"),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n \n"),
    "code fence": f"```text\n{CLEAN}```\n",
    "padding": lines("   {x} \t"),
    "indented with tabs": lines("\t{x}"),
    "quotes": '"x"\n' + lines('"{x}"'),
    "single quotes": lines("'{x}'"),
    "index from 0": lines("{i},{x}", start=0),
    "index from 1": lines("{i} {x}"),
    "index last": "x,row\n" + lines("{x},{i}"),
    "two counters": "{seed: 1}\n" + lines("{i} {x} run {i}"),
    "named index": "trial\tx\n" + lines("{i}\t{x}"),
    "index and semicolons": "n;x\n" + lines("{i};{x}"),
    "bars": "n | x\n" + lines("{i} | {x}"),
    "spaces after commas": "n, x\n" + lines("{i}, {x}"),
    "declared separator": "sep=;\nn;x\n" + lines("{i};{x}"),
    "trailing separator": "n,x,\n" + lines("{i},{x},") + ",,\n,,\n",
    "each ends with a comma": lines("{x},"),
    "hash as a name": "#,x\n" + lines("{i},{x}"),
    "labels": "name,x\n" + lines('"a, ""{i}""\nb",{x}'),
    "labels with no header": lines("draw {i}: {x}"),
    "times": "time,x\n" + lines("2024-01-05 10:00:00.{i},{x}"),
    "joined files": "n,x\n"
    + lines("{i},{x}", WORDS[:300])
    + "n,x\n"
    + lines("{i},{x}", WORDS[300:]),
    "pandas": pd.DataFrame({"x": VALUES}).to_csv(),
    "pandas unnamed": pd.Series(VALUES).to_csv(),
    "pandas unnamed, no index": pd.Series(VALUES).to_csv(index=False),
    "pandas printed": pd.DataFrame(VALUES).to_string(float_format="%.9f"),
    "a date over times": "2024-01-05\n" + lines("10:00:{i},{x}"),
    "pandas filtered": pd.DataFrame({"x": VALUES}, index=range(5, 1805, 3)).to_csv(),
    "r write.csv": '"","x"\n' + lines('"{i}",{x}'),
    "r write.csv2": '"";"x"\n' + lines('"{i}";{x}', COMMAS),
    "r write.table": '"x"\n' + lines('"{i}" {x}'),
    "r console": "> rnorm(600)\n" + wrapped(" ", 7, lead=" [{at}] ") + "> \n",
    "r console, one a line": lines("[1] {x}"),
    "r matrix": "     [,1] [,2] [,3]\n" + wrapped(" ", 3, lead="[{row},] "),
    "decimal commas": lines("{x}", COMMAS),
    "decimal commas, header": "Wert\n" + lines("{x}", COMMAS),
    "decimal commas, title": "Werte, normal verteilt\n" + lines("{x}", COMMAS),
    "decimal commas, quoted": "n,x\n" + lines('{i},"{x}"', COMMAS),
    "decimal commas, tabs": wrapped("\t", 4, COMMAS),
    "decimal commas, spaces": wrapped(" ", 4, COMMAS),
    "decimal commas, semicolons": wrapped(";", 4, COMMAS),
    "fortran": lines(" {x}", [f"{value:.16E}".replace("E", "D") for value in VALUES]),
    "hexadecimal": lines("{x}", [value.hex() for value in VALUES.tolist()]),
    "typographic minus": CLEAN.replace("-", "−"),
    "rows by spaces": wrapped("  ", 7),
    "rows by commas": wrapped(",", 7),
    "pairs by commas": wrapped(",", 2),
    "rows by tabs": wrapped("\t", 7, end="\t"),
    "rows by commas and tabs": wrapped(",\t", 7, end=","),
    "rows with an index": wrapped(",", 7, lead="{row},"),
    "rows under a title": "Normal draws\n" + wrapped(" ", 7),
    "rows under as many words": "Normal draws\n\n" + wrapped(" ", 2),
    "rows under a count": "600 normal draws\n" + wrapped(" ", 3),
    "rows under settings": "mean 0 sd 1\n" + wrapped(" ", 4),
    "rows under a comment": "# normal draws\n" + wrapped(" ", 2),
    "one line": " ".join(WORDS),
    "one line by commas": "draws\n" + ", ".join(WORDS) + "\n",
    "one line, decimal commas": ";".join(COMMAS),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_values(read, form):
    assert read(FORMS[form]).tolist() == VALUES.tolist()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_can_trickle_through_standard_input(monkeypatch, form):
    class Trickle(io.BytesIO):
        def read1(self, size):
            return super().read1(97)

    content = FORMS[form]
    content = content.encode() if isinstance(content, str) else content
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Trickle(content)))
    stream = read_file("-", Reading(), integers=False, width=None)
    assert np.concatenate([values for values, _ in stream.batches]).tolist() == VALUES.tolist()
    assert "standard input" in stream.origin


@pytest.mark.parametrize("separator", [" ", ",", ", ", "\t", "\r\n", "\r"])
def test_long_lines_and_files_are_cut_between_values(read, separator):
    assert (read(separator.join(WORDS * 300)) == np.tile(VALUES, 300)).all()


def test_the_origin_says_what_was_read_and_skipped(read):
    read("My run\n\nid;who;x\n" + lines("{i};me;{x}", COMMAS))
    for part in ("column 'x' of", "index in column 'id'", "'who'", "'My run'", "decimal commas"):
        assert part in read.stream.origin


TWO = "a,b\n" + lines("{x},7.5")


@pytest.mark.parametrize("column", ["a", "A", 1, "1"])
def test_a_column_is_chosen_by_name_or_number(read, column):
    assert (read(TWO, column=column) == VALUES).all()


@pytest.mark.parametrize(
    ("page", "name"), [("big5", "數值"), ("cp1252", "Größe"), ("cp1251", "Цена"), ("cp932", "表")]
)
def test_a_name_is_found_in_any_code_page(read, page, name):
    content = (f"{name}|b\n" + lines("{x}|7.5")).encode(page)
    assert (read(content, column=name) == VALUES).all()
    assert (read(content, column=1, encoding=page) == VALUES).all()
    assert name in read.stream.origin


def test_big5_names_are_shown_as_they_were_written(read):
    read(("標題\n數值\n" + CLEAN).encode("big5"))
    assert "column '數值'" in read.stream.origin


def test_numpy_writes_its_header_as_a_comment(read):
    assert (read("# value other\n" + lines("{x} 7.5"), column="value") == VALUES).all()


def test_counts_come_with_their_values(read):
    counts = np.random.default_rng(2).geometric(0.5, len(VALUES))
    content = pd.DataFrame({"tries": counts, "x": VALUES}).to_csv()
    assert (read(content, counts_column="tries") == VALUES).all()
    assert read.counts.dtype == np.int64
    assert (read.counts == counts).all()


@pytest.mark.parametrize("line", [1, 2, 3, 300, 601])
@pytest.mark.parametrize("bad", ["0.5x", "1.2.3", "1e", "--1.5", "1_000.5", "12%"])
@pytest.mark.parametrize("form", ["{x}", "{i},{x}", "{x} 0.25 0.5", "run{i};{x}", "{x},A"])
def test_a_token_that_is_no_number_is_reported_with_its_line(read, line, bad, form):
    words = [*WORDS[: line - 1], bad, *WORDS[line - 1 :]]
    with pytest.raises(InputError, match=f"line {line}: '{bad}' is not a number"):
        read(lines(form, words))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_are_counted_through_comments_and_blocks(read, end):
    content = 'title\n\nwho,x\n"a\nb",1.5\n# c\n\n' + "a,1.5\n" * 200_000 + "a,oops\n"
    with pytest.raises(InputError, match="line 200008: 'oops'"):
        read(content.replace("\n", end))


@pytest.mark.parametrize("cell", ["NA", "n/a", "null", "None", '""', "#N/A", "#DIV/0!"])
@pytest.mark.parametrize("form", ["{x}", "{i},{x}"])
@pytest.mark.parametrize("line", [2, 400])
def test_a_missing_value_is_reported_with_its_line(read, cell, form, line):
    words = [*WORDS[: line - 2], cell, *WORDS[line - 2 :]]
    with pytest.raises(InputError, match=f"line {line}: a value is missing"):
        read(form.format(i="n", x="x") + "\n" + lines(form, words))


@pytest.mark.parametrize("cell", ["", "NA", "oops", "****"])
@pytest.mark.parametrize("lost", [1, 100, 300])
@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("method,value\n", "polar,{x}"),
        ("method value\n", "polar {x}"),
        ("id value\n", "run{i} {x}"),
        ("id,value\n", "2024-01-{i},{x}"),
        ("My run\n\nvalue;method\n", "{x};polar"),
        (",method,value\n", "{i},box muller,{x}"),
    ],
)
def test_lost_values_in_the_first_rows_are_not_taken_for_a_title(read, header, form, lost, cell):
    first = header.count("\n") + 1
    with pytest.raises(InputError, match=f"line {first}: " if lost < 200 else "line"):
        read(header + lines(form, [cell] * lost + WORDS))


@pytest.mark.parametrize(
    "top",
    [
        "polar,\n",
        "a0,NA\n",
        "box muller,\n" * 2,
        "m,x\na b,\nHm\n",
        "ziggurat,\n",
        "Z1,\nZ2,\n",
        "m,x\nZ1,\n",
        "m,x\npolar,-\n",
        "m,x\nziggurat,-\n",
    ],
)
def test_a_line_with_the_shape_of_a_row_is_one(read, top):
    with pytest.raises(InputError, match="a value is missing"):
        read(top + lines("polar,{x}"))


@pytest.mark.parametrize("form", ["{i:,}\t{x}", '"{i:,}",{x}', "{i:,} {x}"])
def test_an_index_may_reach_a_thousand(read, form):
    assert read(lines(form, WORDS * 2)).tolist() == VALUES.tolist() * 2


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (str(np.arange(5000) / 7), "threshold"),
        (repr(np.arange(5000).reshape(2, -1)), "threshold"),
        (str(pd.Series(VALUES)), "to_csv"),
        (wrapped(" ... ", 2), "threshold"),
        (
            wrapped(" ", 2, lead="[{at}] ")
            + ' [ reached getOption("max.print") -- omitted 9 entries ]',
            "max.print",
        ),
        (
            f"Float64Array(5000) [\n  {', '.join(WORDS[:100])},\n  ... 4900 more items\n]",
            "JSON.stringify",
        ),
    ],
    ids=range(6),
)
def test_output_that_was_cut_short_says_how_to_print_it_all(read, content, advice):
    with pytest.raises(InputError, match=f"left values out.*{advice}"):
        read(content)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.out", b"\x7fELF\2\1\1" + bytes(99)),
        ("draw", "#!/bin/sh\nseq 9\n"),
        ("a.py", "import os\nprint(os)\n"),
    ],
)
def test_a_program_is_not_its_output(read, name, content):
    with pytest.raises(InputError, match="--command"):
        read(content, name=name)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (TWO, {}, "2 columns of numbers: columns 'a', 'b'.*--column"),
        ("# x y\n" + lines("{x} 7.5"), {}, "--column"),
        (TWO, {"column": "aa"}, "no column 'aa'.*Did you mean 'a'"),
        (TWO, {"column": 0}, "from 1 to 2"),
        (TWO, {"column": "a", "counts_column": "b"}, "7.5 in its --counts-column"),
        (TWO, {"column": "a", "counts_column": 1}, "both"),
        ("x,x\n" + lines("{x},7.5"), {"column": "x"}, "--column 1 or 2"),
        (TWO + "1,5,7.5\n", {"column": "a"}, "line 602: this row has 3 cells"),
        ("a b\n" + lines("{x} 7.5") + "7.5\n", {"column": "a"}, "line 602: this row has 1 cell"),
        (TWO + ",7.5\n", {"column": "a"}, "line 602: a value is missing"),
        ("n,x\n" + lines("{i},{x}") + "601,\n", {}, "line 602: a value is missing"),
        ("n,x\n" + lines("{i},"), {}, "line 2: a value is missing"),
        ("n,x\n" + lines("{i},NA"), {}, "line 2: a value is missing"),
        ("n,x\n" + lines("{i},{x}%"), {}, "line 2: .* is not a number"),
        ("n,x\n1,oops\n" + lines("{i},{x}", start=2), {}, "line 2: 'oops'"),
        ("n,x\n" + lines("{i},{x}") + "Total,3.5\n", {}, "line 602: the index is 'Total'"),
        ("who,x\n" + lines("a,{x}") + "Total,3.5\n\n", {}, "line 602: 'Total' marks a summary"),
        (wrapped(",", 3) + "1.5,,2.5\n", {}, "line 201: a value is missing"),
        (wrapped(",", 3) + "1.5,2.5,\n1,2,3\n", {}, "line 201: a value is missing"),
        (wrapped("\t", 3) + "1.5\t\t2.5\n", {}, "line 201: a value is missing"),
        ("0.1 0.2 oops 0.4 0.5", {}, "line 1: 'oops'"),
        (CLEAN + "1,234\n", {}, "line 601: '1,234'.*--decimal"),
        ("NA\n0\n" + CLEAN, {}, "line 1: a value is missing"),
        (CLEAN + "0,5\n", {}, "line 601: '0,5'.*--decimal"),
        ("0.1\n0.2\n0.3\n0,5\n0.4\n0.6\n", {}, "line 4: '0,5'.*--decimal"),
        (lines("{x}", COMMAS) + "1.234\n", {}, "line 601: '1.234'.*--decimal"),
        ("1,234\n5,678\n2,345\n", {}, "ambiguous.*--delimiter comma.*--decimal comma"),
        ('"1,234"\n"5,678"\n999\n', {}, "ambiguous.*--decimal comma.*--decimal point"),
        ("x\nabout 0.5\n" + CLEAN, {}, "line 2: 'about' is not a number"),
        ("x\noops\n" + CLEAN, {"column": "x"}, "line 2: 'oops' is not a number"),
        (",x\nabout 0,5\n" + lines("{i},5"), {}, "line 2: the index is 'about 0'"),
        ("600\n" + CLEAN, {}, "line 1: 600 is the number of values.*--skip-rows 1"),
        ("1.038\n983\n1.002\n1.011\n", {"integers": True}, "ambiguous.*--decimal comma"),
        ("true\nfalse\n-true\n", {}, "line 3: '-true'"),
        ("true\nfalse\ntruest\n", {}, "line 3: 'truest'"),
        (CLEAN, {"skip_rows": 600}, "no values"),
        (lines("{x},3"), {}, "whole numbers in column 2.*--column"),
        ("", {}, "no values"),
        ("# only this\n\n", {}, "no values"),
        ("x\n", {}, "no values, only 'x'"),
        ("a,b\n", {}, "no values"),
        ("import random\nfor i in range(99):\n    print(random.gauss(0, 1))\n", {}, "not a number"),
        (CLEAN + '"1"5\n', {}, "line 601: .* is not a number"),
        (lines("a,{x}") + '"b,1.5\nc",oops\n', {}, "line 601: 'oops'"),
        (
            "some words\nand more of them\n",
            {},
            "line 2: 'and' is not a number|line 2: 'them' is not a number",
        ),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-99], {}, "truncated"),
        (VALUES.tobytes(), {}, "--dtype"),
        (CLEAN, {"dtype": "float64"}, "is text"),
        (CLEAN, {"sheet": "a"}, "--sheet does not apply"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str | bytes) else None,
)
def test_bad_input_names_the_cause(read, content, flags, message):
    with pytest.raises(InputError, match=message):
        read(content, **flags)


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        ("1,5\n7,2\n3,9\n", {}, [1.5, 7.2, 3.9]),
        ("1,5\n7,2\n3,9\n", {"integers": True}, [1, 5, 7, 2, 3, 9]),
        ("x\n1,5\n7,2\n3,9\n", {"integers": True}, [1.5, 7.2, 3.9]),
        ("1,0\n7,0\n3,0\n", {"integers": True}, [1, 7, 3]),
        ("a,b\n1,5\n7,2\n3,9\n", {"column": "b"}, [5, 2, 9]),
        ("1,5\n2,2\n3,9\n4,1\n5,1\n6,3\n", {}, [5, 2, 9, 1, 1, 3]),
        ("1,234\n5,678\n", {"delimiter": "comma"}, [1, 234, 5, 678]),
        ("1,234\n5,678\n", {"decimal": ","}, [1.234, 5.678]),
        ("1,234\n5,678\n", {"delimiter": "space", "decimal": "."}, [1234, 5678]),
        ("0,234\n1,234\n5,678\n7,111\n", {}, [0.234, 1.234, 5.678, 7.111]),
        ('"1,234"\n999\n', {"integers": True}, [1234, 999]),
        ("5.5\n1,234.5\n7.5\n2,345.5\n", {}, [5.5, 1234.5, 7.5, 2345.5]),
        ("x\n1.234,5\n7,5\n", {}, [1234.5, 7.5]),
        ("x\n1\u00a0234,5\n7,5\n", {}, [1234.5, 7.5]),
        ("x\n7,5\n1 234,5\n7,5\n", {}, [7.5, 1234.5, 7.5]),
        ("38\u202f188,58\n35\u202f541,45\n", {}, [38188.58, 35541.45]),
        (",0\n" + lines("run {i},{x}", [4, 0, 7]), {"integers": True}, [4, 0, 7]),
        ('seed 42\n"" 2.5\n"" 1.5\n"ok" 0.5\n"" 3.5\n', {}, [2.5, 1.5, 0.5, 3.5]),
        (",1.5,2.5\nok,3.5,4.5\n", {}, [1.5, 2.5, 3.5, 4.5]),
        (lines("drawing ... {x}", WORDS[:9]), {}, VALUES[:9].tolist()),
        ("600\n0.5\n0.25\n", {"skip_rows": 1}, [0.5, 0.25]),
        ("x\nTRUE\nFALSE\ntrue\n", {"integers": True}, [1, 0, 1]),
        ("[1]  TRUE FALSE\n[3]  TRUE\n", {"integers": True}, [1, 0, 1]),
        ("0\n1\n2\n3\n", {"integers": True}, [0, 1, 2, 3]),
        ("0\n0.25\n1.5\n0.75\n", {}, [0, 0.25, 1.5, 0.75]),
        (" 0.1234-100 1.5Q2", {}, [0.1234e-100, 150]),
        ("1.038\n983\n", {"integers": True, "decimal": "comma"}, [1038, 983]),
        ("7", {}, [7]),
        ("{seed: 1}\n0|0.25|0.5\n1|1.5|2.5\n", {}, [0.25, 0.5, 1.5, 2.5]),
        ("ok,12\n" + ",5\n,7\nok,3\n" * 2, {"integers": True}, [12, *[5, 7, 3] * 2]),
        ("0\n" + "0.25\n1.50\n" * 10, {}, [0.25, 1.5] * 10),
        ("0\n" + "0.0\n1.0\n" * 10, {"integers": True}, [0, 1] * 10),
        (
            "0 1\n" + lines("{i} 0", range(199)),
            {"integers": True, "name": "a.csv"},
            [1] + [0] * 199,
        ),
        ("n\tp\n2,965\t0.189\n3,001\t0.25\n", {"column": "n"}, [2965, 3001]),
        ("n\tp\n2,965\t0.189\n3,001\t0.25\n", {"column": "n", "integers": True}, [2965, 3001]),
        ("n\tp\n" + "965\t0.189\n" * 300 + "2,965\t0.5", {"column": "n"}, [965] * 300 + [2965]),
        ("n\tp\n2.965\t0,189\n301\t0,25\n", {"column": "n"}, [2965, 301]),
        ("3.00046e+06\n2.99871e+06\n", {"integers": True}, [3000460, 2998710]),
        ("[ True False  True]", {"integers": True}, [1, 0, 1]),
        ("[np.True_, np.False_]", {"integers": True}, [1, 0]),
        ("c(3L, 1L, \n2L)", {"integers": True}, [3, 1, 2]),
        ("BigUint64Array(2) [ 18446744073709551615n, 1n ]", {"integers": True}, [2**64 - 1, 1]),
    ],
)
def test_evidence_or_a_flag_settles_the_reading(read, content, flags, expected):
    assert read(content, **flags).tolist() == expected


def test_nan_and_infinity_are_draws(read):
    values = read("nan\n-nan(ind)\n1.#QNAN\n-1.#IND00\nNaN\ninf\n-Infinity\n1.#INF\n1e999\n")
    assert np.isnan(values[:5]).all()
    assert values[5:].tolist() == [np.inf, -np.inf, np.inf, np.inf]


def test_a_blank_row_in_a_lone_column_is_noted(read):
    read(CLEAN + "\n\n")
    assert not read.stream.notes
    read(CLEAN + "\n" + CLEAN)
    assert "line 601" in read.stream.notes[0]


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("x\n" + "\n" * 9 + CLEAN, "line 3"),
        ("x,y\n" + ",\n" * 9 + lines("{x},{x}"), "line 3"),
        ("x,y\n" + lines("{x},{x}") + ",\n" + lines("{x},{x}"), "line 602"),
    ],
    ids=range(3),
)
def test_rows_that_may_have_lost_all_their_values_are_noted(read, content, place):
    read(content, column="x")
    assert place in read.stream.notes[0]


def test_a_long_comment_is_not_cut_into_draws(read):
    assert read(CLEAN + "# " + " ".join(WORDS * 100) + "\n" + CLEAN).tolist() == [*VALUES] * 2


def test_a_header_or_unit_that_may_be_a_spoilt_value_is_noted(read):
    read("x\n-\n" + CLEAN)
    assert "taken for a unit" in read.stream.notes[0]
    assert len(read("x\noops\n" + CLEAN)) == 600
    assert "'oops' is not a number" in read.stream.notes[0]


ROWS = np.random.default_rng(3).permuted(np.tile(np.arange(20), (300, 1)), axis=1)


@pytest.mark.parametrize(
    "content",
    [
        pd.DataFrame(ROWS).to_csv(),
        pd.DataFrame(ROWS).to_csv(index=False),
        pd.DataFrame(ROWS).to_csv(header=False, sep=" "),
        pd.DataFrame(ROWS).to_csv(header=False, index=False),
        pd.DataFrame(ROWS).add_prefix("V").to_csv(index_label="draw"),
        lines("{x}", ROWS.ravel()),
        " ".join(map(str, ROWS.ravel())),
        lines("{x}", ROWS),
        lines("{x}", ROWS.tolist()),
        lines("{x}", map(tuple, ROWS.tolist())),
        lines("[1] {x}", [" ".join(map(str, row)) for row in ROWS]),
    ],
    ids=range(11),
)
def test_rows_can_be_permutations(read, content):
    assert read(content, integers=True, width=20).tolist() == ROWS.tolist()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1 2\n2 1 0\n1 0\n2 0 1\n", "line 3: this row has 2 cells"),
        ("3 1 2 0\n2 1 0 3\n1 0 3 2\n", "4 values a row.*has 3"),
        ("0 1 2 2 1 0 1", "ends with 1 of the 3"),
    ],
)
def test_a_row_of_the_wrong_length_is_reported(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, integers=True, width=3)


@pytest.mark.parametrize(("name", "message"), [("", "is a folder"), ("draw.txt", "Did you mean")])
def test_a_path_that_is_no_file_is_reported(tmp_path, name, message):
    (tmp_path / "draws.txt").touch()
    with pytest.raises(InputError, match=message):
        next(read_file(tmp_path / name, Reading(), integers=False, width=None).batches)


@pytest.mark.parametrize("separator", ["\n", " "])
def test_memory_does_not_grow_with_the_file(read, tmp_path, separator):
    read(CLEAN)
    path, peaks = tmp_path / "long.txt", []
    for copies in (300, 3000):
        path.write_text(CLEAN.replace("\n", separator) * copies)
        tracemalloc.start()
        batches = read_file(path, Reading(), integers=False, width=None).batches
        assert sum(len(values) for values, _ in batches) == 600 * copies
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize(
    "flags",
    [
        {"dtype": "object"},
        {"dtype": "float"},
        {"encoding": "rot13"},
        {"delimiter": "ab"},
        {"decimal": ";"},
        {"skip_rows": -1},
        {"column": 1.5},
        {"frequency_column": 1, "counts_column": 2},
        {"delimiter": "comma", "decimal": "comma"},
    ],
)
def test_a_wrong_flag_is_named(flags):
    with pytest.raises(InputError, match="--" + next(iter(flags)).replace("_", "-")):
        Reading(**flags)

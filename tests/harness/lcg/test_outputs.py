"""Files of outputs, as people save them."""

import pytest

from drawcheck.errors import InputError
from drawcheck.lcg.outputs import parse_outputs

VALUES = [75, 5625, 28653, 2**128 - 1, 0, 1043618065]


def lines(form):
    return "\n".join(form.format(value, i=i) for i, value in enumerate(VALUES, 1))


@pytest.mark.parametrize(
    "text",
    [
        lines("{}"),
        lines("{}.0,"),
        lines('"{:,}"'),
        lines("{:#x}"),
        lines("{:032X}"),
        lines("{i}: {}  # a remark"),
        lines("[{i}] {}"),
        "Run of 3 May\n\nn;x\n" + lines("{i};{}"),
        "a\r\n" + lines("{}\r"),
        "state,step,note\n" + lines('"{:,}",{i}.0,as run'),
        lines("{i}  {}"),
        "75 5625 28653\n" + " ".join(map(str, VALUES[3:])),
        str(VALUES),
        " ".join(map(str, VALUES)),
    ],
)
def test_layouts(text):
    assert parse_outputs(text.encode(), "file") == VALUES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert parse_outputs(f"état\n{lines('{}')}".encode(encoding), "file") == VALUES


@pytest.mark.parametrize(
    ("data", "values"),
    [
        (b"0,25\n0,125\n", [0.25, 0.125]),
        (b"16.000\n75.000\n", [16, 75]),
        (b"1.6807e+04\n-3\n", [16807, -3]),
    ],
)
def test_decimals(data, values):
    assert parse_outputs(data, "file") == values


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "no line of numbers"),
        (b"1\n2\n3\n4\n5a\n", "line 5: '5a' is not a number"),
        (b"1\n1.04362E+09\n", "line 2: 1.04362E.09 has lost its last digits"),
        (b"x,y\n5,9\n17,4\n3,8\n", "2 columns"),
        (b"n,x\n1,5\n2,\n3,8\n4,1\n5,9\n", "line 3: 'blank' is not a number"),
        (b"PK\x03\x04\x00", "not text"),
    ],
)
def test_bad_files(data, words):
    with pytest.raises(InputError, match=words):
        parse_outputs(data, "file")

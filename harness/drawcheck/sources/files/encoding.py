"""Text in any encoding and with any line ends, as UTF-8 with LF."""

import codecs
import io
import re

from drawcheck.sources.files.chunks import Chunks
from drawcheck.sources.files.numbers import plain
from drawcheck.sources.files.request import Request

SAMPLE = 1 << 14  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1252", "cp950", "gb18030", "cp932", "cp949", "cp1251", "cp1250", "cp1253", "cp1254"),
    *("cp1255", "cp1256", "cp1257", "cp874", "euc_jp", "koi8_r", "cp850", "cp866", "mac_roman"),
)
_COMMON_BIG5 = re.compile(rb"([ -~]|[\xa1-\xc6][@-~\xa1-\xfe])*")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def find_encoding(head: bytes, request: Request) -> str | None:
    """The encoding of text that starts so, or None if it is not text."""
    head = head[:SAMPLE]
    marked = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
    encoding = marked or request.reading.encoding or _detect(head, request)
    text = head.decode(encoding, "replace")
    return encoding if len(_CONTROLS.findall(text)) <= max(2, len(text) // 20) else None


def as_utf8(chunks: Chunks, encoding: str, request: Request) -> Chunks:
    """The text with no byte-order mark. Bytes that do not decode can only spoil their own cell."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)
    try:
        yield decoder.decode(next(chunks, b"")).removeprefix("\ufeff").encode()
        yield from (decoder.decode(chunk).encode() for chunk in chunks)
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        raise request.error(f"is not in {encoding} ({error}). Give another --encoding.") from None


def _detect(head: bytes, request: Request) -> str:
    if b"\0" in head:
        for wide in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
            text = head.decode(wide, "replace")
            if len(re.findall(r"[ -~\t\r\n]", text)) > 0.8 * len(text):
                return wide
        return "utf-8"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return _code_page(head, request)
    return "utf-8"


def _code_page(head: bytes, request: Request) -> str:
    """Digits are the same in every code page, so a wrong guess can only garble names."""
    names = [plain(name) for name in request.reading.columns if not str(name).isascii()]
    # A few letters are too few for statistics, but a name that the user typed is proof.
    for page in ("utf-8", *_CODE_PAGES) if names else ():
        if all(name in plain(head.decode(page, "replace")) for name in names):
            return page
    if not re.search(rb"[\x80-\xff]{3}|[\x80-\xff]{2}(?![a-z])|([\x80-\xff][@-~]){2}\W", head):
        return "cp1252"  # lone accents among Latin letters

    words = b" ".join(
        [word for word in re.findall(rb"[@-\xff]+", head) if not word.isascii()][:200]
    )
    if _COMMON_BIG5.fullmatch(words) and re.search(rb"[\xa4-\xc6][@-~]", words):
        return "cp950"  # the common characters of GBK and Korean have no ASCII second byte

    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"

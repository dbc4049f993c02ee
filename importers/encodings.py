"""Telling a file's encoding. Bytes alone do not name a code page, so one is taken only on good evidence."""

import codecs
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO, NamedTuple

from importers.rows import shown

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_WORD = re.compile(rb"[^\x00-\x40]+")
_CHUNK, _SAMPLE = 2**20, 2**15
_ENOUGH_TO_TELL = 100  # bytes outside ASCII

# The first are the same bytes in Central Europe's code page. A language adds its own to them.
_SHARED_LETTERS = "áâäçéëíîóôöúüß"
_LANGUAGES = ("àèêïùûœ", "ñ", "àãêõ", "àèìòù", "åæø")
_SIGNS = "\u2018\u2019“”„\u2013—…•€«»°©®™§µ·\u00a0\u00d7\u00b4"
_SIGNS_BEFORE_WORDS = "¿¡£"


class Choice(NamedTuple):
    name: str
    warning: str | None = None  # if it is a guess
    advice: str | None = None  # if some bytes will not fit it


def marked(head: bytes) -> str | None:
    if name := next((name for mark, name in _MARKS.items() if head.startswith(mark)), None):
        return name
    if re.match(rb"(?:[^\0]\0){4}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){4}", head) else None


def detect(reopen: Callable[[], BinaryIO]) -> Choice:
    try:
        for _ in codecs.iterdecode(_chunks(reopen()), "utf-8"):
            pass
    except UnicodeDecodeError:
        return _code_page(_foreign_words(reopen()))
    return Choice("utf-8")


def _chunks(stream: BinaryIO) -> Iterator[bytes]:
    for chunk in iter(partial(stream.read, _CHUNK), b""):
        yield chunk + stream.readline(_CHUNK)


def _foreign_words(stream: BinaryIO) -> list[bytes]:
    words: list[bytes] = []
    for chunk in _chunks(stream):
        if not chunk.isascii():
            words += (word for word in _WORD.findall(chunk) if not word.isascii())
        if sum(map(len, words)) > _SAMPLE:
            break
    return words


def _code_page(words: list[bytes]) -> Choice:
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    misfits = [word for word in words if "\ufffd" in word.decode("utf-8", "replace")]
    if len(misfits) <= len(words) * 0.8:
        return Choice("utf-8", advice="is UTF-8 in part only. Retype the other text, or pass --encoding")
    example, sample = max(misfits[:20], key=len), b" ".join(words)[:_SAMPLE]
    page = "cp1252" if _is_western(sample.decode("cp1252", "replace")) else None
    matches = [] if page else list(from_bytes(sample, cp_isolation=[*_LATIN_PAGES, *_OTHER_PAGES]))
    if matches and sum(byte > 127 for byte in sample) >= _ENOUGH_TO_TELL:
        best = matches[0]
        if best.encoding in _OTHER_PAGES and best.coherence >= 0.5 and best.chaos < 0.1:
            page = best.encoding
    if page:
        reading = shown(example.decode(page, "replace"))
        return Choice(page, f"is not UTF-8 and was read as {page}, as in {reading}. If not, pass --encoding")
    pages = dict.fromkeys([*(match.encoding for match in matches[:3]), "cp1252", "cp1250", "cp1251"])
    readings = ", ".join(f"{each} gives {shown(example.decode(each, 'replace'))}" for each in pages)
    others = ", ".join(each for each in (*_LATIN_PAGES, *_OTHER_PAGES) if each not in pages)
    return Choice(
        "utf-8", advice=f"is not UTF-8. Name its code page with --encoding: {readings}. Others are {others}"
    )


def _is_western(text: str) -> bool:
    """Whether text read as cp1252 is spelled as one language of Western Europe would be."""
    bare = re.sub(rf"[{_SIGNS}]|(?<!\w)[{_SIGNS_BEFORE_WORDS}]", " ", text.lower())
    if any(word not in "àåèé" and not re.search("[a-z]", word) for word in re.findall(r"[^\W\d_]+", bare)):
        return False
    own = {character for character in bare if not character.isascii()} - set(_SHARED_LETTERS)
    return any(own <= set(letters) for letters in _LANGUAGES)

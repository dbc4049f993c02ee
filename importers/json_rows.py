"""The rows of JSON Lines, of a JSON array or of an old server's reply, without holding the whole file."""

import io
import json
import re
from collections.abc import Collection, Generator, Iterator
from itertools import chain
from typing import Any, NoReturn, TextIO

import orjson

from importers.rows import BadRows, Fault, Record

_CHUNK = 2**16
_SPACE = re.compile(r"[ \t\r\n]*")
_LONGEST_TOKEN = 32  # an error this near the buffer's end may only be a value cut in two


def _not_json(word: str) -> NoReturn:
    raise ValueError(f"{word} is not a JSON value")


_decoder = json.JSONDecoder(parse_constant=_not_json)


def read(text: TextIO, envelopes: Collection[str]) -> Iterator[Record]:
    """`envelopes` are the keys under which a server's reply holds its rows."""
    scanner = _Scanner(text)
    if scanner.peek() and _begins_with_a_broken_row(scanner.lines_ahead()):
        yield from _lines(scanner.rest(), scanner.line)
        return
    while first := scanner.peek():
        line = scanner.line
        if first == "[":
            yield from _items(scanner)
        elif (row := (yield from _reply_or_row(scanner, envelopes))) is not None:
            yield Record(line, row)
            if scanner.line == line:
                yield from _lines(scanner.rest(), line)
                return


def _begins_with_a_broken_row(lines: list[str]) -> bool:
    """Whether this is JSON Lines all the same, so that the rows below can be read."""

    def is_row(line: str) -> bool:
        try:
            return isinstance(orjson.loads(line), dict)
        except orjson.JSONDecodeError:
            return False

    if len(lines) < 2 or lines[0].startswith("[") or lines[0].rstrip().endswith(("[", ":")):
        return False
    return not is_row(lines[0]) and is_row(lines[1])


def _lines(lines: Iterator[str], first: int) -> Iterator[Record]:
    """With a row to a line we can go faster, and go on after a broken one."""
    for number, line in enumerate(lines, first):
        if line.isspace():
            continue
        try:
            yield Record(number, orjson.loads(line))
        except orjson.JSONDecodeError:
            try:
                yield Record(number, _decoder.decode(line))  # which lets lone surrogates by
            except (ValueError, RecursionError) as error:
                yield Record(number, BadRows(_syntax_fault(number, error)), line)


def _items(scanner: "_Scanner") -> Iterator[Record]:
    for _ in scanner.members("[", "]"):
        yield Record(scanner.line, scanner.value())


def _reply_or_row(scanner: "_Scanner", envelopes: Collection[str]) -> Generator[Record, None, Any]:
    """Yield the rows that an object holds or, if it holds none, return it as a row itself."""
    row, is_reply = {}, False
    for _ in scanner.members("{", "}"):
        if scanner.peek() != '"':
            scanner.fail("a key in double quotes")
        key = scanner.value()
        scanner.take(":")
        if key in envelopes and scanner.peek() == "[":
            is_reply = True
            yield from _items(scanner)
        else:
            row[key] = scanner.value()
    return None if is_reply else row


def _syntax_fault(line: int, error: Exception) -> Fault:
    cause = "it nests too deeply" if isinstance(error, RecursionError) else getattr(error, "msg", error)
    return Fault(line, None, f"This is not JSON: {str(cause).removesuffix(' at')}.")


class _Scanner:
    def __init__(self, text: TextIO) -> None:
        self._text, self._buffer, self._at = text, "", 0
        self.line = 1

    def peek(self) -> str:
        """The next character that is no space; empty at the end."""
        while True:
            space = _SPACE.match(self._buffer, self._at)
            self._advance(space.end() if space else self._at)
            if self._at < len(self._buffer) or not self._read_more():
                return self._buffer[self._at : self._at + 1]

    def take(self, character: str) -> None:
        if self.peek() != character:
            self.fail(character)
        self._at += 1

    def members(self, opening: str, closing: str) -> Iterator[None]:
        """Step through an array or object, stopping before each member."""
        self.take(opening)
        is_first = True
        while self.peek() != closing:
            if not is_first:
                self.take(",")
                self.peek()
            is_first = False
            yield
        self.take(closing)

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = _decoder.raw_decode(self._buffer, self._at)
            except json.JSONDecodeError as error:
                is_cut = error.msg.startswith("Unterminated") or self._is_near_the_end(error.pos)
                if not (is_cut and self._read_more()):
                    self._advance(error.pos)
                    raise BadRows(_syntax_fault(self.line, error)) from None
            except (ValueError, RecursionError) as error:
                raise BadRows(_syntax_fault(self.line, error)) from None
            else:
                if not (self._is_near_the_end(end) and self._read_more()):
                    self._advance(end)
                    return value

    def lines_ahead(self) -> list[str]:
        """The next two lines, as far as they have been read."""
        return self._buffer[self._at :].split("\n", 2)[:2]

    def rest(self) -> Iterator[str]:
        """The lines that are left, beginning with what is left of this one."""
        return chain(io.StringIO(self._buffer[self._at :] + self._text.readline()), self._text)

    def fail(self, expected: str) -> NoReturn:
        found = repr(self.peek()) if self.peek() else "the end of the file"
        raise BadRows(Fault(self.line, None, f"This is not JSON: expected {expected} but found {found}."))

    def _is_near_the_end(self, position: int) -> bool:
        return len(self._buffer) - position < _LONGEST_TOKEN

    def _advance(self, to: int) -> None:
        self.line += self._buffer.count("\n", self._at, to)
        self._at = to

    def _read_more(self) -> bool:
        # As much again as is held, so that a huge value is not decoded over and over.
        more = self._text.read(max(_CHUNK, len(self._buffer) - self._at))
        if more:
            self._buffer, self._at = self._buffer[self._at :] + more, 0
        return bool(more)

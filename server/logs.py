"""The log, and the id that ties a request's lines and errors together."""

import logging
from contextvars import ContextVar
from datetime import UTC, datetime

import orjson

log = logging.getLogger("shipgraph")
request_id: ContextVar[str] = ContextVar("request_id", default="-")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname.lower(),
            "message": _printable(record.getMessage()),
            "request_id": None if request_id.get() == "-" else request_id.get(),
            **getattr(record, "fields", {}),
            "exception": _printable(self.formatException(record.exc_info)) if record.exc_info else None,
        }
        return orjson.dumps({key: value for key, value in line.items() if value is not None}).decode()


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def configure(level: str, style: str | None) -> None:
    """Without a style, a terminal gets text and anything else JSON."""
    handler = logging.StreamHandler()
    is_text = style == "text" or (style is None and handler.stream.isatty())
    handler.setFormatter(
        logging.Formatter("%(asctime)s %(levelname)s %(message)s") if is_text else JsonLines()
    )
    log.handlers = [handler]
    log.setLevel(level.upper())
    logging.getLogger("uvicorn").handlers = [handler]

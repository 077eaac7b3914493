"""Running a command, and what it gives."""

import json
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from . import _convert, _core
from ._convert import Columns, Library, warn

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Result(dict[str, Any]):
    """What a command prints with ``--format json``.

    Attributes:
        content: The file that the command has made, if that is its result.
        messages: The level and the text of each note, warning and error, in the terms of Python.
    """

    _columns: Columns
    content: bytes | None
    messages: list[tuple[str, str]]

    def to_frame(self, library: Library = "pandas") -> Any:
        """What the command prints with ``--format csv``."""
        return _convert.frame(self._columns, library)


class Records(list[dict[str, Any]]):
    """A list of results, each a dict.

    Attributes:
        result: The command's whole `Result`, of which these are the main part.
    """

    result: Result

    @classmethod
    def _of(cls, result: Result, key: str) -> "Records":
        records = cls(result[key])
        records.result = result
        return records

    def to_frame(self, library: Library = "pandas") -> Any:
        """A row for each result, without the fields that are themselves lists or dicts."""
        nested = {key for record in self for key, value in record.items() if isinstance(value, list | dict)}
        keys = [key for key in (self[0] if self else ()) if key not in nested]
        return _convert.frame({key: [record.get(key) for record in self] for key in keys}, library)


def run(command: str, options: Mapping[str, Any], **inputs: Any) -> Result:
    """Runs a command for a public function, and warns of its messages with the errors first."""
    text, columns, content, messages = _core.run(command, _convert.keywords({**inputs, **options}))
    warn((text for _, text in sorted(messages, key=lambda message: message[0] != "error")), depth=2)
    result = Result(json.loads(text))
    result._columns, result.content, result.messages = columns, content, messages
    return result


def lists_keywords(command: str) -> Callable[[_Function], _Function]:
    """Adds a command's keywords to a function's docstring."""

    def add(function: _Function) -> _Function:
        lines = [f"{name}: {meaning}" for name, meaning in _core.keywords(command)]
        listed = [textwrap.fill(line, 112, initial_indent=" " * 8, subsequent_indent=" " * 12) for line in lines]
        function.__doc__ = "\n".join([(function.__doc__ or "").rstrip(), "", "    Keyword Args:", *listed])
        return function

    return add

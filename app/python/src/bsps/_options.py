"""Spells keywords as the options of a command, by the program's own description of them."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import UsageError
from ._program import description, execute

FACTOR = re.compile(r"factor\((.+)\)", flags=re.DOTALL)


def quoted(name: object) -> str:
    """A name or path as one part of an option, whatever it holds."""
    return '"' + str(name).replace('"', '""') + '"'


def text_of(value: object) -> str:
    """A path is made absolute, so that it is never taken for a flag or a column."""
    return str(Path(value).absolute()) if isinstance(value, os.PathLike) else str(value)


def _member(value: object) -> str:
    """Of a list with commas."""
    if not isinstance(value, str):
        return text_of(value)
    if factor := FACTOR.fullmatch(value):
        return f"factor({_member(factor[1])})"
    return quoted(value) if re.search(r'[,:="(]|^\s|\s$', value) else value


def _assignment(option: Mapping[str, Any], name: object, value: object) -> str:
    """A model's formula has a syntax of its own. Any other value is plain text."""
    return f"{quoted(name)}={value if option['name'] == '--model' else quoted(text_of(value))}"


def _texts(option: Mapping[str, Any], value: Any) -> list[str]:
    """One for each time that the option is given."""
    if isinstance(value, (bool, np.bool_)) and "yes" in option["value"].split("|"):
        return ["yes" if value else "no"]
    if isinstance(value, Mapping):
        return [_assignment(option, name, each) for name, each in value.items()]
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [text_of(value)]
    return [text_of(each) for each in value] if option["repeats"] else [",".join(map(_member, value))]


def spell(command: str, keywords: Mapping[str, Any]) -> list[str]:
    """Each value is joined to its flag, so that none is taken for a flag. None stands for the default."""
    commands = description()["commands"]
    if command not in commands:
        raise UsageError(f"bsps has no command {command!r}. Choose from {', '.join(commands)}.")
    options = {each["name"][2:].replace("-", "_"): each for each in commands[command]["options"] if each["name"][0] == "-"}
    words: list[str] = []
    for keyword, value in keywords.items():
        option = options.get(keyword.removesuffix("_"))
        if option is None:
            near = difflib.get_close_matches(keyword, list(options), n=1)
            raise TypeError(f"{command} has no option {keyword!r}." + (f" Did you mean {near[0]!r}?" if near else ""))
        if value is None:
            continue
        if option["value"]:
            words += [word for text in _texts(option, value) for word in _with_value(option["name"], text)]
        elif not isinstance(value, (bool, np.bool_)):
            raise TypeError(f"{keyword} takes True or False, and not {value!r}.")
        elif value:
            words.append(option["name"])
    return words


def _with_value(flag: str, text: str) -> list[str]:
    """A flag that ends in its equals sign would take the next word for its value."""
    return [f"{flag}={text}"] if text else [flag, ""]


def run(command: str, *arguments: str | os.PathLike[str], **options: Any) -> str:
    """Runs any command, and returns what it printed.

    Each option is a keyword, with an underscore for a hyphen, and after a word of Python's such as `with_`. A switch
    takes True. A list is repeated or joined by commas, as the option needs, and a dict gives NAME=VALUE.

    >>> bsps.run("slides", "ames.gpkg", out="ames.pptx", title="House prices")
    """
    positionals = ["--", *map(text_of, arguments)] if arguments else []
    return execute(command, [*spell(command, options), *positionals])

"""The file of API keys: a tenant and one of its keys on each line."""

import re
from pathlib import Path

from dialogue.errors import InvalidInputError
from dialogue.text.files import Problems, read_lines

SHORTEST_KEY = 16
_LINE = re.compile(r"(?P<tenant>[\w.@-]{1,64})\s+(?P<key>[!-~]+)")


def read_api_keys(path: Path) -> dict[str, str]:
    """Each key's tenant. No error quotes a line, since errors end up in logs."""
    keys: dict[str, str] = {}
    problems = Problems(str(path))
    for number, text in read_lines(path):
        line = _LINE.fullmatch(re.sub(r"\s#.*", "", text).strip())
        if line is None:
            problems.add(number, "", "expected a tenant (letters, digits and _.@-), a space, and a key in ASCII")
        elif len(line["key"]) < SHORTEST_KEY:
            problems.add(number, "", f"a key needs {SHORTEST_KEY} characters or more; try `openssl rand -hex 24`")
        elif keys.setdefault(line["key"], line["tenant"]) != line["tenant"]:
            problems.add(number, "", "another tenant has the same key")
    problems.raise_any()
    if not keys:
        raise InvalidInputError(f"{path}: there are no keys; write a tenant and its key on each line")
    return keys

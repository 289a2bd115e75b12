"""The shape that an application expects a code to have."""

import re
from functools import lru_cache
from itertools import combinations, product

import re2

from dialogue.errors import InvalidInputError
from dialogue.limits import check_at_most

MAX_PATTERN_CHARACTERS = 300
_MASK = re.compile(r"[A9 -]+")
_MASK_CLASSES = {"A": "[A-Z]", "9": "[0-9]"}
_SEPARATORS = " -"
_MOST_SEPARATORS = 3
_LONGEST_SEPARATED = 16
"""Every placing of the separators is tried, so their number has to stay small."""


class Pattern:
    """A regular expression, or a mask such as "AA9 9AA". RE2 matches in linear time, whoever wrote the pattern."""

    def __init__(self, text: str) -> None:
        check_at_most(len(text), MAX_PATTERN_CHARACTERS, "characters in the pattern")
        options = re2.Options()
        options.case_sensitive, options.log_errors, options.max_mem = False, False, 1 << 20
        expression = "".join(_MASK_CLASSES.get(c, c) for c in text) if _MASK.fullmatch(text) else text
        try:
            self._expression = re2.compile(expression, options)
        except (re2.error, UnicodeError) as error:
            problem = error.args[0].decode(errors="replace") if isinstance(error.args[0], bytes) else "a stray byte"
            raise InvalidInputError(
                f"the pattern must be a regular expression or a mask such as 'AA9 9AA', not {text!r}: {problem}",
                reason="BAD_PATTERN",
            ) from None
        outside_ranges = re.sub(r"\w-\w", "", expression).replace(r"\s", " ")
        self._separators = [separator for separator in _SEPARATORS if separator in outside_ranges]

    def fit(self, code: str) -> str | None:
        """With the spaces or hyphens that the pattern needs, which callers rarely say. None if it cannot fit."""
        if self._expression.fullmatch(code):
            return code
        bare = "".join(c for c in code if c not in _SEPARATORS)
        if self._expression.fullmatch(bare):
            return bare
        most = _MOST_SEPARATORS if len(bare) <= _LONGEST_SEPARATED else 1
        for count, separator in product(range(1, most + 1), self._separators):
            for cuts in combinations(range(1, len(bare)), count):
                written = separator.join(bare[a:b] for a, b in zip((0, *cuts), (*cuts, None), strict=True))
                if self._expression.fullmatch(written):
                    return written
        return None


read_pattern = lru_cache(maxsize=32)(Pattern)

"""Scoring given texts, and finding the best ones, on a token trie.

Scoring is lazy. A computed node gives the probability of every token that may follow it, so the score of a text up to
its first uncomputed node is known for free, and is an upper bound. Only texts whose bound is near the best finished
score are followed further; for the others, each remaining token is charged a typical cost.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from dialogue.logmath import logsumexp
from dialogue.second_pass.trie import Tokens, TokenTrie

_NEAR = 3.0  # nats; a form this far behind another form of its spelling adds little to their sum
_NODE_BUDGET = 400  # new nodes in one call, which bounds time and memory however many texts tie


class Format(NamedTuple):
    """A way of writing what was said."""

    prompt: Tokens
    ends: Tokens
    """Any one of them closes the text."""
    stride: int
    """Tokens by which a text is advanced in one run of the decoder."""
    token_cost: float
    """Nats charged for each token that is not computed."""
    separator: Tokens = ()
    """Written between any two tokens of a proposal."""


class Score(NamedTuple):
    log_probability: float
    """Summed over the ways of writing the spelling."""
    tokens: int
    """In the shortest of them."""
    exact: bool
    """False if it fell so far behind the best that its last tokens were estimated."""


class _Progress:
    """Of one form through the trie."""

    def __init__(self, spelling: int, path: Tokens, known: int) -> None:
        self.spelling, self.path, self.known = spelling, path, known
        self.bound, self.finished = 0.0, False

    def advance(self, trie: TokenTrie, ends: Tokens) -> None:
        while not self.finished and (prefix := self.path[: self.known]) in trie:
            self.finished = self.known == len(self.path)
            following = ends if self.finished else self.path[self.known : self.known + 1]
            self.bound += trie.log_probability_of_any(prefix, following)
            self.known += 1

    def estimate(self, token_cost: float) -> float:
        return self.bound - token_cost * (len(self.path) + 1 - self.known)


def score(trie: TokenTrie, format: Format, spellings: Sequence[Sequence[Tokens]], beam: float) -> list[Score]:
    """Each spelling is given as its forms. It is quickest if the first spelling is a likely one."""
    room = trie.max_tokens - len(format.prompt)
    groups = [
        [_Progress(n, format.prompt + form, len(format.prompt)) for form in forms if 0 < len(form) <= room]
        for n, forms in enumerate(spellings)
    ]
    forms = [form for group in groups for form in group]
    finished = [-math.inf] * len(groups)
    paths, budget = [form.path for form in forms[:1]], len(trie) + _NODE_BUDGET
    while paths:
        trie.expand(paths)
        for form in forms:
            form.advance(trie, format.ends)
            if form.finished:
                finished[form.spelling] = max(finished[form.spelling], form.bound)
        # Until a good text is finished, only the most promising are followed.
        best = max(finished)
        leader = max(form.bound for form in forms)
        bar = leader - _NEAR if leader > best + _NEAR else best - beam
        live = [f for f in forms if not f.finished and f.bound >= max(bar, finished[f.spelling] - _NEAR)]
        affordable = heapq.nlargest((budget - len(trie)) // format.stride, live, key=lambda form: form.bound)
        paths = [form.path[: form.known + format.stride - 1] for form in affordable]
    return [_total(group, format) for group in groups]


def _total(forms: Sequence[_Progress], format: Format) -> Score:
    if not forms:
        return Score(-math.inf, 0, True)
    total = logsumexp(form.estimate(format.token_cost) for form in forms)
    tokens = min(len(form.path) for form in forms) - len(format.prompt)
    return Score(total, tokens, max(forms, key=lambda form: form.estimate(format.token_cost)).finished)


def beam_search(
    trie: TokenTrie,
    format: Format,
    choices: Callable[[Tokens], Iterable[int]],
    *,
    width: int,
    beam: float,
    steps: int,
) -> list[tuple[Tokens, float]]:
    """The likeliest texts, best first. `choices` gives the tokens that may follow a path."""
    live: list[tuple[Tokens, float]] = [(format.prompt, 0.0)]
    found: list[tuple[Tokens, float]] = []
    for step in range(steps + 1):
        separator = format.separator if step else ()
        trie.expand(path + separator for path, _ in live)
        longer = []
        for path, so_far in live:
            if step:
                found.append((path[len(format.prompt) :], so_far + trie.log_probability_of_any(path, format.ends)))
            stem = path + separator
            so_far += sum(trie.log_probability(stem[:place], stem[place]) for place in range(len(path), len(stem)))
            longer += [((*stem, token), so_far + trie.log_probability(stem, token)) for token in choices(stem)]
        bar = max((total for _, total in (*found, *longer)), default=0) - beam
        live = heapq.nlargest(width, (entry for entry in longer if entry[1] > bar), key=lambda entry: entry[1])
        if not live:
            break
    return sorted(found, key=lambda entry: -entry[1])

"""The names with transliterations, cut as the CMUdict split cuts them."""

from collections import defaultdict
from pathlib import Path

from dialogue.transliteration.scripts import script_of
from recipes.data import read_records

Forms = dict[str, list[tuple[str, str]]]
"""For each script, the (language tag, text) of a name's forms, commonest first."""


def read_transliterations(data: Path) -> dict[str, Forms]:
    names: dict[str, Forms] = defaultdict(lambda: defaultdict(list))
    for row in read_records(data / "text/transliterations/transliterations.tsv"):
        name, tag, text, _, _ = row.values()
        names[name.lower()][script_of(tag)].append((tag, text))
    return {name: dict(forms) for name, forms in names.items()}


def commonest(forms: Forms) -> dict[str, str]:
    """One transliteration in each script, as `also` takes them."""
    return dict(choices[0] for choices in forms.values())

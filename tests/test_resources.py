import pytest

from dialogue import IncompatibleFormatError
from dialogue.resources import check_format


@pytest.mark.parametrize(
    ("found", "cause"), [(3, "format 3.*upgrade"), (0, "damaged"), ("2", "damaged"), (None, "damaged")]
)
def test_only_a_later_format_asks_for_an_upgrade(found, cause):
    for readable in (1, 2):
        check_format(readable, 2, "the file")
    with pytest.raises(IncompatibleFormatError, match=f"^the file .*{cause}"):
        check_format(found, 2, "the file")

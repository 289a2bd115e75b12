import subprocess
import sys

LONGEST_REQUEST = """
import sys, psutil
from dialogue import Spellneme

spellneme = Spellneme(db=sys.argv[1], rescorer="none")
spellneme.pronounce("Mireya", also={"ru": "Мирея"})
before = psutil.Process().memory_info().rss
spellneme.pronounce(("katamorewish" * 9)[:100], n=100, also={"ru": "катамори" * 12})
print((psutil.Process().memory_info().rss - before) / 1e6)
"""


def test_the_longest_request_leaves_little_memory_behind(tmp_path):
    command = [sys.executable, "-c", LONGEST_REQUEST, tmp_path / "learned.db"]
    assert float(subprocess.run(command, capture_output=True, check=True).stdout) < 60

import json

import pytest
from click.testing import CliRunner

from dialogue.cli.main import main
from dialogue.lexicon.formats import FORMATS

NAMES = "word,phones\nO’Dowd,OW0 D AW1 D\nvan der Berg,V AE1 N D ER0 B ER1 G\nread,R IY1 D\nread,R EH1 D\n"


def run(*arguments, input=None, status=0):
    result = CliRunner().invoke(main, ["lexicon", *arguments], input=input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def listed(*options):
    return [(e["spelling"], e["phones"]) for e in map(json.loads, run("list", "--json", *options).stdout.splitlines())]


@pytest.mark.parametrize("phones", [["SH", "AH0", "V", "AO1", "N"], ["ʃəˈvɔn"]])
def test_a_word_is_taught_and_shown(phones):
    assert run("add", "Siobhán", *phones).stdout == "Learned Siobhán as SH AH0 V AO1 N.\n"
    assert run("get", "SIOBHÁN").stdout.splitlines()[1].split() == ["Siobhán", "ʃəˈvɔn", "SH", "AH0", "V", "AO1", "N"]


def test_a_word_without_phones_is_guessed():
    assert json.loads(run("add", "K9", "--json").stdout)["phones"] == "K EY1 N AY1 N"


@pytest.mark.parametrize("format", FORMATS)
def test_export_then_import(format):
    assert run("import", "-", input=NAMES).stdout == "Imported 4 pronunciations, 4 of them new.\n"
    run("import", "-", "--lexicon", "copy", input=run("export", "--format", format).stdout_bytes)
    assert listed("--lexicon", "copy") == listed() != []


def test_a_format_without_weights_says_so():
    run("import", "-", input="read 0.5 R EH1 D")
    result = run("export", "--format", "kaldi")
    assert (result.stdout, "lexiconp" in result.stderr) == ("read R EH1 D\n", True)


def test_a_bad_line_imports_nothing(tmp_path):
    (tmp_path / "names.csv").write_text(NAMES + "Kit,K IH1 TT\n", encoding="utf-8")
    assert "names.csv:6: 'Kit': 'TT'" in run("import", str(tmp_path / "names.csv"), status=1).stderr
    assert listed() == []


def test_removing_goes_on_past_a_missing_word():
    run("import", "-", input=NAMES)
    assert "not taught as R AA D" in run("remove", "read", "--phones", "R AA D", status=1).stderr
    run("remove", "read", "--phones", "R EH D")
    assert "'nobody' is not among" in run("remove", "nobody", "o'dowd", "Van Der Berg", status=1).stderr
    assert listed() == [("read", "R IY1 D")]


def test_erasing_asks_first_and_keeps_to_one_tenant():
    for tenant in ("", "acme"):
        run("import", "-", "--tenant", tenant, input=NAMES)
    run("erase", input="n\n", status=1)
    assert run("erase", "--yes").stdout == "Erased 4 pronunciations.\n"
    assert (len(listed()), len(listed("--tenant", "acme"))) == (0, 4)


def test_bad_lines_are_skipped_on_request():
    text = NAMES + "Kit,K IH1 TT\n"
    assert "--skip-bad-lines imports the other 4" in run("import", "-", input=text, status=1).stderr
    result = run("import", "-", "--skip-bad-lines", input=text)
    assert result.stdout.endswith("Skipped 1 bad line.\n")
    assert "input:6: 'Kit'" in result.stderr
    assert len(listed()) == 4


def test_a_table_may_hold_respellings():
    run("import", "-", input="Name,Pronunciation\nSinéad,shih-NAYD\nMaeve,MAYV\nDéjà,dəˈʒɑ\n")
    assert dict(listed())["Sinéad"] == "SH IH0 N EY1 D"
    assert dict(listed())["Maeve"] == "M EY1 V"


def test_a_lexicon_too_large_for_a_voice_goes_into_several_files(tmp_path):
    run("import", "-", input="".join(f"Kit{number} K IH1 T\n" for number in range(700)))
    assert "needs 2 files; --out" in run("export", "--dialect", "polly", status=1).stderr
    run("export", "--dialect", "polly", "--out", str(tmp_path / "names.pls"))
    assert sorted(path.name for path in tmp_path.glob("*.pls")) == ["names1.pls", "names2.pls"]
    assert run("export", "--dialect", "azure").stdout.count("<lexeme>") == 700

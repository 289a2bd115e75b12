"""Lists of names as address books, spreadsheets and people save them."""

import pytest

from dialogue.errors import InvalidInputError, LimitExceededError
from dialogue.lexicon.formats import read_lexicon, read_word_list

BOTH = ["Zoë Lind", "Omar Diaz"]


def cards(*bodies, version="3.0"):
    return "".join(f"BEGIN:VCARD\r\nVERSION:{version}\r\n{body}\r\nEND:VCARD\r\n" for body in bodies)


FILES = {
    "name and surname": "Name,Surname,Room\nZoë,Lind,1\nOmar,Diaz,2",
    "first name and name": "Name;First name\nLind;Zoë\nDiaz;Omar",
    "whole name beside its surname": "Name,Last Name\nZoë Lind,Lind\nOmar Diaz,Diaz",
    "pasted from markdown": "```csv\nName,Room\nZoë Lind,1\nOmar Diaz,2\n```",
    "a numbered list": "1. Zoë Lind\n2. Omar Diaz",
    "a worded total": "Name,Team,Calls\nZoë Lind,A,3\nOmar Diaz,B,4\nTotal calls,All,7",
    "short titles": "Last,First\nLind,Zoë\nDiaz,Omar",
    "titles as a program writes them": "givenName\tfamily_name*\nZoë\tLind\nOmar\tDiaz",
    "numbered": "#,Employee,Team\n#1,Zoë Lind,Sales\n#2,Omar Diaz,Sales",
    "google": "Name,Given Name,Family Name,Organization 1 - Name,Tel\n,Zoë,Lind,Acme,\n,,,,555\nOmar Diaz,Omar,Diaz,,",
    "outlook": '"Title","First Name","Last Name","Company","Notes"\n"Ms","Zoë","Lind","","a\n\n""b"""\n'
    '"","","","","x"\n"","Omar","Diaz","",""',
    "notes that look like comments": 'Name,Notes\n# ours\nZoë Lind,"a\n#2 b\n;;; c\nd\ne"\nOmar Diaz,',
    "a name on two lines": 'Name,Room\n"Zoë\nLind",1\nOmar Diaz,2',
    "totals": "Team,Name,Calls\nA,Zoë Lind,3\nA Total,,3\nB,Omar Diaz,4\n,Grand Total,7\n2 rows",
    "a count under one column": "Zoë Lind\nOmar Diaz\nTotal: 2",
    "pages": "Staff,2031,\nName,Room,Team\nZoë Lind,1,A\nName,Room,Team\nOmar Diaz,2,B\nTotal,2,",
    "vcard 2.1": cards(
        "N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:Lind;Zo=C3=\r\n=AB;;;\r\nPHOTO;ENCODING=BASE64;JPEG:\r\n AAA\r\n",
        "N:Diaz;Omar\r\nTEL;CELL:555",
        version="2.1",
    ),
    "vcard 2.1 in latin-1": cards("fn;charset=iso-8859-1;quoted-printable:Zo=EB Lind", "FN:Omar Diaz", version="2.1"),
    "vcard 3.0": cards("item1.FN:Zoë\r\n  Lind\r\nnot a property", "FN:+1 555", "FN:\r\nN:Diaz;Omar;;Dr.;"),
    "vcard 4.0": cards('FN;PID="1.1";LANGUAGE=en:Zoë Lind', "KIND:group\r\nFN:Team", "FN:Omar Diaz", version="4.0"),
}


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_layout_gives_the_same_names(kind, encoding):
    assert read_word_list(FILES[kind].encode(encoding), "staff.csv") == BOTH


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("First Name,Last Name,Organization Name\n,,Hill Bakery\nOmar,Diaz,Acme", ["Hill Bakery", "Omar Diaz"]),
        (cards("FN:\r\nORG:Hill\\; Sons;Sales", "FN:Diaz\\, Omar"), ["Hill; Sons", "Diaz, Omar"]),
        ("Name\nLind, Zoë\nDiaz, Omar", ["Lind, Zoë", "Diaz, Omar"]),
        ("Last, Ann\nLind, Zoë", ["Last, Ann", "Lind, Zoë"]),
        ("first\ncompany\nTotal", ["first", "company", "Total"]),
        ("word,count\nthe,9\ntotal,2", ["the", "total"]),
        ("Name,Town\nTotal,Paris\nTotal Wine,\nSum,", ["Total", "Total Wine", "Sum"]),
    ],
)
def test_what_only_looks_like_a_header_or_a_total_is_kept(text, expected):
    assert read_word_list(text.encode(), "list.txt") == expected


def test_whatever_is_left_out_is_reported(caplog):
    read_word_list(b'Our staff\nName,Room\nAnn,1\n,2\n,3\nTotal,3\nBo,"\n#b"\n', "a.csv")
    assert caplog.messages == [
        "a.csv: line 1: left out, as a caption above the header",
        "a.csv: lines 4, 5: left out, for want of a name",
        "a.csv: line 6: left out, as a total",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (cards("FN:Ann") + "BEGIN:VCARD\nFN:Bo", r":5: .*cut short"),
        (cards("FN;CHARSET=none;QUOTED-PRINTABLE:A=FF"), r":3: .*character set"),
        (cards("FN;ENCODING=B;ENCODING=QUOTED-PRINTABLE:Ann"), r":3: .*damaged"),
    ],
)
def test_a_damaged_vcard_is_refused(text, message):
    with pytest.raises(InvalidInputError, match=message):
        read_word_list(text.encode(), "a.vcf")


@pytest.mark.parametrize("read", [read_word_list, read_lexicon])
def test_a_limit_counts_distinct_words_and_spares_reading_the_rest(read):
    lines = "word,phones\n" + "".join(f"a{number % 5},AH0\n" for number in range(50))
    assert read(lines.encode(), limit=5)
    with pytest.raises(LimitExceededError, match="limit of 4"):
        read(f'{lines}"never closed'.encode(), name="a.csv", limit=4)

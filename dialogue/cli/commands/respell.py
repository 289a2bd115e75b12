from __future__ import annotations

from typing import TYPE_CHECKING

import click

from dialogue.cli import options
from dialogue.cli.output import Record, answer_each, printable, show_candidates, table_lines, to_record
from dialogue.cli.sound import Sound, sound_options
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import LexiconId
from dialogue.text.dialects import DIALECTS, adapt_ssml
from dialogue.text.playback import phoneme_ssml

if TYPE_CHECKING:
    from dialogue.results import Assessment


@click.command()
@click.argument("words", nargs=-1)
@click.option("--phones", metavar="PHONES", help="How the word is said: ARPAbet, IPA or a respelling.")
@click.option("--check", metavar="RESPELLING", help="Score this respelling of the word, syllable by syllable.")
@click.option("--dialect", type=click.Choice(list(DIALECTS)), help="Give the SSML as this cloud voice takes it.")
@options.count
@options.lexicon
@options.no_lexicon
@options.as_json
@sound_options
def command(
    words: tuple[str, ...],
    phones: str | None,
    check: str | None,
    dialect: str | None,
    n: int,
    lexicon: str,
    no_lexicon: bool,
    as_json: bool,
    sound: Sound,
) -> None:
    """Write how a word is said, so that anybody can read it: shuh-VAWN.

    With no WORDS, each line of standard input is a word, then optionally a tab and its phones, then optionally
    a tab and a respelling to score.
    """
    if len(words) != 1 and (phones is not None or check is not None):
        raise click.UsageError("--phones and --check go with exactly one word")
    from dialogue.engine import Engine

    engine = Engine()
    click.get_current_context().call_on_close(engine.close)
    scope = engine.words.scope(LexiconId(lexicon), use_lexicon=not no_lexicon)

    def answer(item: str) -> Record:
        word, *fields = (field.strip() for field in item.rstrip().split("\t"))
        if len(fields) > 2:
            raise InvalidInputError("a line has at most three fields: the word, its phones, a respelling to score")
        given, theirs = [*fields, "", ""][:2]
        record = to_record(engine.text.respell(word, given or phones, scope, n))
        if dialect:
            record["dialect"] = dialect
            for candidate in record["candidates"]:
                candidate["ssml"] = adapt_ssml(
                    phoneme_ssml(candidate["spelling"], candidate["phones"].split()), dialect
                )
        if theirs or check is not None:
            theirs = check or theirs
            # A word with several pronunciations is judged by the one that the writer came nearest to.
            assessments = [
                engine.models.respeller.assess(theirs, said["phones"].split()) for said in record["candidates"]
            ]
            record["check"] = _check_record(theirs, max(assessments, key=lambda found: found.score))
        return sound.say_best(record)

    answer_each(words, answer, as_json=as_json, show=_show)


def _check_record(respelling: str, assessment: Assessment) -> Record:
    syllables = [
        {
            "letters": syllable.letters,
            "intended": " ".join(syllable.intended),
            "read_as": " ".join(syllable.read_as),
            "correctness": round(syllable.correctness, 3),
            "clarity": round(syllable.clarity, 3),
            "stress_agrees": syllable.stress_agrees,
            "right": syllable.is_right,
        }
        for syllable in assessment.syllables
    ]
    score = round(assessment.score, 3)
    return {"respelling": respelling, "score": score, "right": assessment.is_right, "syllables": syllables}


def _show(record: Record) -> None:
    show_candidates(record)
    for candidate in record["candidates"] if "dialect" in record else ():
        click.echo(f"  {printable(candidate['ssml'])}")
    if check := record.get("check"):
        click.secho(f"  {printable(check['respelling'])} scores {check['score']:.2f}", bold=True)
        rows = [
            [s["letters"], s["intended"], s["read_as"], f"{s['correctness']:.0%}", f"{s['clarity']:.0%}", _verdict(s)]
            for s in check["syllables"]
        ]
        for line in table_lines(["syllable", "intended", "read as", "correct", "clear", "verdict"], rows):
            click.echo(f"  {line}")


def _verdict(syllable: Record) -> str:
    return "right" if syllable["right"] else "misread" if syllable["stress_agrees"] else "wrong stress"

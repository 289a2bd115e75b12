"""The Asterisk example, without Asterisk. script/test-asterisk runs it with one."""

import subprocess
import sys

from benchmarks.serving import ROOT
from dialogue.acquisition.scope import Scope
from dialogue.conversation import Conversation, Keys, Text
from dialogue.conversation.call_results import Capture
from dialogue.lexicon.entry import LexiconId
from dialogue.service.admission import AdmissionControl
from tests.service.rpc.support import serving

EXAMPLE = ROOT / "examples" / "asterisk"


def test_the_manual_shows_the_dialplan_that_is_tested():
    assert (EXAMPLE / "extensions.conf").read_text() in (ROOT / "docs" / "telephone.md").read_text("utf-8")


def test_the_script_gives_only_a_confirmed_spelling(engine):
    def variables(call_id):
        command = [sys.executable, EXAMPLE / "spellneme_result.py", address, call_id]
        asterisk = "agi_channel: Local/700\n\n" + "200 result=1\n" * 4
        return subprocess.run(command, input=asterisk, capture_output=True, encoding="utf-8", check=True).stdout

    conversation = Conversation(engine, Scope(lexicon := LexiconId("of the dialplan")))
    conversation.handle(Text("Zoë"))
    Capture(engine.words.store, lexicon, "confirmed").keep(conversation.handle(Keys("1")))
    with serving(engine, AdmissionControl()) as address:
        confirmed, unknown = variables("confirmed"), variables("never made")
    assert 'SET VARIABLE SPELLNEME_OUTCOME "learned"\n' in confirmed
    assert 'SET VARIABLE SPELLNEME_SPELLING "Zoë"\n' in confirmed
    assert 'SPELLNEME_OUTCOME "not_taken"' in unknown and 'SPELLNEME_SPELLING ""' in unknown

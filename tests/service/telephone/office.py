"""A telephone server inside the test's own process."""

import asyncio
import uuid
from dataclasses import replace

from dialogue.lexicon.entry import LexiconId
from dialogue.service.admission import AdmissionControl
from dialogue.service.telephone import TelephoneSettings, call_result, start_telephone
from tests.service.telephone import callers
from tests.service.telephone.callers import until

NAMES = ["Jensen", "Okafor", "Accounting"]
JENSEN = "536736#"


class Office:
    """A server with both transports, whose calls belong to a tenant of their own."""

    def __init__(self, engine):
        self.engine, self.admission, self.tenant = engine, AdmissionControl(), uuid.uuid4().hex
        engine.words.register_directory(self.tenant, "staff", NAMES)
        self.settings = TelephoneSettings(
            audiosocket_port=0,
            twilio_port=0,
            twilio_url=callers.TWILIO_URL,
            twilio_auth_token=callers.TWILIO_TOKEN,
            lexicon=LexiconId(tenant=self.tenant),
            directory="staff",
            voice="espeak",
        )

    def run(self, scenario, **settings):
        async def serve():
            async with start_telephone(self.engine, replace(self.settings, **settings), self.admission) as ports:
                return await scenario(ports)

        result = asyncio.run(serve())
        assert self.admission.open_calls == 0
        return result

    def call(self, protocol, script, **dialling):
        """Returns the caller once the server has finished with them."""

        async def scenario(ports):
            caller = await protocol().dial(ports, **dialling)
            await script(caller)
            await until(lambda: self.admission.open_calls == 0)
            return caller

        return self.run(scenario)

    def result(self, caller, capture_id=""):
        return call_result(self.engine.words.store, self.tenant, caller.id, capture_id)

    def learned(self, lexicon="default"):
        return [entry.spelling for entry in self.engine.words.store.entries(LexiconId(lexicon, self.tenant))]


async def key_jensen(caller):
    await caller.hear_something()
    await caller.press(JENSEN + "1")
    await caller.be_hung_up_on()

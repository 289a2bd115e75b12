"""A LiveKit agent that asks for the caller's name. It needs the extra `livekit`, and no cloud recognizer or voice.

python examples/livekit_agent.py console    # your own microphone and speakers
python examples/livekit_agent.py dev        # the rooms of the server in LIVEKIT_URL
"""

from livekit.agents import Agent, AgentServer, AgentSession, JobContext, cli

from dialogue import Client, Spellneme
from dialogue.adapters.livekit import SpellnemeTask

server = AgentServer()


class Receptionist(Agent):
    def __init__(self, spellneme: Spellneme | Client) -> None:
        super().__init__(instructions="Take the caller's name.")
        self._spellneme = spellneme

    async def on_enter(self) -> None:
        captured = await SpellnemeTask(self._spellneme, lexicon="callers")
        print(captured.summary())
        self.session.shutdown()


@server.rtc_session()
async def answer(job: JobContext) -> None:
    # LiveKit gives each call a process. With many calls, Client("host:50051") lets them share one set of models.
    session: AgentSession[None] = AgentSession(turn_handling={"turn_detection": "manual"})
    await session.start(Receptionist(Spellneme()), room=job.room)


if __name__ == "__main__":
    cli.run_app(server)

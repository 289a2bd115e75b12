"""Send a WAV file to `spellneme wyoming`, as a satellite would, and print the name that it hears.

python examples/wyoming_client.py examples/audio/camille.wav --names Kameel Jensen
"""

import argparse
import asyncio
import sys
import wave

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import wav_to_chunks
from wyoming.client import AsyncClient


async def hear(uri: str, recording: str, names: list[str] | None) -> str:
    async with AsyncClient.from_uri(uri) as client:
        await client.write_event(Transcribe(transcript_names=names).event())
        with wave.open(recording) as file:
            for message in wav_to_chunks(file, 1024, start_event=True, stop_event=True):
                await client.write_event(message.event())
        answer = await client.read_event()
    if answer is None or not Transcript.is_type(answer.type):
        sys.exit(f"Error: {answer.data['text'] if answer else 'the service hung up'}")
    return Transcript.from_event(answer).text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recording")
    parser.add_argument("--names", nargs="+", help="the only answers allowed")
    parser.add_argument("--uri", default="tcp://127.0.0.1:10310")
    given = parser.parse_args()
    try:
        print(asyncio.run(hear(given.uri, given.recording, given.names)))
    except (OSError, wave.Error) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()

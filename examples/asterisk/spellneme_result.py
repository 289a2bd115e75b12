#!/usr/bin/env python3
"""An AGI script that puts a call's result into channel variables: AGI(spellneme_result.py,SERVER,CALL_ID).

SPELLNEME_OUTCOME is learned, gave_up, cancelled or hung_up; not_taken if the server refused the call; or unknown.
SPELLNEME_SPELLING and SPELLNEME_IPA are set only to what was confirmed, and SPELLNEME_REASON only after gave_up.
A server with TLS and keys needs SPELLNEME_TLS (its certificate's path) and SPELLNEME_API_KEY in the environment.
"""

import os
import signal
import sys
import time

from dialogue import Client, NotFoundError, SpellnemeError

WAIT_SECONDS = 5


def fetch(server: str, call_id: str) -> dict[str, str]:
    key, tls = os.environ.get("SPELLNEME_API_KEY"), os.environ.get("SPELLNEME_TLS") or False
    with Client(server, api_key=key, tls=tls, timeout=WAIT_SECONDS) as client:
        deadline = time.monotonic() + WAIT_SECONDS
        # When the caller hangs up first, the server may still be hearing their last word.
        while not (result := client.call_result(call_id)).outcome and time.monotonic() < deadline:
            time.sleep(0.1)
    found = {"OUTCOME": result.outcome.value if result.outcome else "unknown"}
    if result.reason:
        found["REASON"] = result.reason.value
    if result.outcome == "learned":
        found.update(SPELLING=result.candidates[0].spelling, IPA=result.candidates[0].ipa or "")
    return found


def set_variable(name: str, value: str) -> None:
    escaped = value.replace("\\", "\\\\").replace('"', '\\"')
    sys.stdout.buffer.write(f'SET VARIABLE {name} "{escaped}"\n'.encode())
    sys.stdout.buffer.flush()
    sys.stdin.buffer.readline()


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # sent when the caller hangs up
    while sys.stdin.buffer.readline().strip():  # Asterisk's own variables, up to an empty line
        pass
    try:
        found = fetch(*sys.argv[1:])
    except NotFoundError:
        found = {"OUTCOME": "not_taken"}
    except SpellnemeError as error:
        print(error, file=sys.stderr)
        found = {"OUTCOME": "unknown"}
    for name in ("OUTCOME", "REASON", "SPELLING", "IPA"):
        set_variable(f"SPELLNEME_{name}", found.get(name, ""))


if __name__ == "__main__":
    main()

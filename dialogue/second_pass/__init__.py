"""The optional second pass: Whisper scores the first pass's spellings, and proposes its own."""

"""Written words: what counts as one, reading it aloud, its playback forms, and users' text files."""

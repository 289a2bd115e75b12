"""Coverage-guided fuzzing of the parsers that read what users send. See README.md."""

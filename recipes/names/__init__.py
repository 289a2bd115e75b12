"""Builds what Spellneme knows of names: lm/names and lm/lexicon."""

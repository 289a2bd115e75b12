"""What the in-process `Spellneme` and the `Client` of a server have in common."""

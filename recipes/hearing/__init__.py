"""Learn lm/hearing: the recognizer's confusions, and the weights of the ranking."""

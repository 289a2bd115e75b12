"""Speech synthesis from phones, with eSpeak NG or Piper."""

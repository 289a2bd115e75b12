"""Speech recognition with Vosk: decoding graphs, the spoken grammar and n-best lists."""

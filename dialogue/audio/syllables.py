"""Counts the syllables that stand well apart in the caller's speech, from its loudness alone.

A syllable is a peak near the caller's level, with a deep dip on each side. Vowels that run together count as one, so
the count is seldom too high. It needs no phone to be recognized, which makes it a check on the recognizer.
"""

from dialogue.audio.foreground import Levels, smoothed

# Decibels; chosen on speakers kept out of the train splits.
DIP_DB = 7.0
UNDER_PEAK_DB = 12.0


def count_syllables(levels: Levels) -> int:
    smooth: list[float] = smoothed(levels).tolist() if len(levels) else []
    least = max(smooth, default=0) - UNDER_PEAK_DB
    count, is_rising, extreme = 0, True, min(smooth, default=0)
    for level in smooth:
        if is_rising and level > max(least, extreme + DIP_DB):
            count, is_rising, extreme = count + 1, False, level
        elif not is_rising and level < extreme - DIP_DB:
            is_rising, extreme = True, level
        extreme = min(extreme, level) if is_rising else max(extreme, level)
    return count

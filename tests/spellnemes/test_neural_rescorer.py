import numpy as np

from dialogue.spellnemes.model_files import SPELL


def test_many_long_words_are_scored_a_few_at_a_time(engine, monkeypatch):
    network, sizes = engine.models.letter_sound.scorer._network(SPELL), []
    run = network._run
    monkeypatch.setattr(network, "_run", lambda words: sizes.append(len(words) * len(words[0])) or run(words))
    words = [[("K", "c"), ("AE", "a")] * (49 - k) + [("K", "q"), ("AE", "a")] * (k + 1) for k in range(25)]
    scores = network.score(words)
    assert (sum(sizes), max(sizes)) == (2500, 1000)
    assert np.allclose(scores[[0, 12, 24]], [network.score([words[k]])[0] for k in (0, 12, 24)], rtol=0.05)

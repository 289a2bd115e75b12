"""The filter bank that Vosk computes, for training."""

import kaldi_native_fbank as knf
import numpy as np
from numpy.typing import NDArray

from recipes.acoustic.network import MEL_BINS, SUBSAMPLING

RATE = 16000
HOP, FIRST_CENTRE = 160, 200  # of the filter bank's frames, in samples
OUTPUT_FRAME = HOP * SUBSAMPLING
Floats = NDArray[np.float32]


def filter_bank(samples: Floats) -> Floats:
    options = knf.FbankOptions()
    options.frame_opts.dither = 0
    options.mel_opts.num_bins = MEL_BINS
    bank = knf.OnlineFbank(options)
    bank.accept_waveform(
        RATE, np.rint(samples * 32768).tolist()
    )  # rounding noise is all that a telephone leaves above 4 kHz
    bank.input_finished()
    return np.stack([bank.get_frame(i) for i in range(bank.num_frames_ready)])

"""Scores of the example recordings by whisper-tiny in transformers: float32, with all 30 seconds computed.

python -m recipes.second_pass.reference > tests/second_pass/reference.json
"""

import json
from pathlib import Path

import numpy as np
import torch
from transformers import WhisperForConditionalGeneration, WhisperProcessor

from dialogue.audio.io import RATE, read_audio
from dialogue.second_pass.features import FRAME, LEAD_FRAMES, LOG_PEAK, speech_only

MODEL = "openai/whisper-tiny"
RECORDINGS = Path(__file__).resolve().parents[2] / "tests" / "second_pass" / "audio"
TASK = "<|startoftranscript|><|en|><|transcribe|><|notimestamps|>"
CASES = [
    ("word.flac", TASK, ".!?,", [" Camille", " Kamil", " Camel", " camel", " Come here"]),
    ("letters.flac", f"<|startofprev|> B-A-K-E-R.{TASK}", ".!?", [" C-A-M-I-L-L-E", " C-A-M-I-L-E", " K-A-M-I-L-L-E"]),
]


def main() -> None:
    processor, model = WhisperProcessor.from_pretrained(MODEL), WhisperForConditionalGeneration.from_pretrained(MODEL)

    def encode(text: str) -> list[int]:
        return list(processor.tokenizer.encode(text, add_special_tokens=False))

    reference = {}
    for file, prompt, marks, texts in CASES:
        samples = np.pad(speech_only(read_audio(RECORDINGS / file)), (LEAD_FRAMES * FRAME, 0))
        mel = processor(samples, sampling_rate=RATE, return_tensors="pt").input_features
        mel += (LOG_PEAK + 4) / 4 - mel.max()  # as if the volume had been set to the rescorer's
        encoded, start = model.model.encoder(mel), len(encode(prompt))
        ends = [processor.tokenizer.eos_token_id, *(encode(mark)[0] for mark in marks)]
        scores = {}
        for text in texts:
            tokens = encode(prompt) + encode(text)
            rows = model(encoder_outputs=encoded, decoder_input_ids=torch.tensor([tokens])).logits[0].log_softmax(-1)
            total = sum(rows[place - 1, tokens[place]] for place in range(start, len(tokens)))
            scores[text] = round(float(total + rows[-1, ends].logsumexp(0)), 3)
        reference[file] = {"scores": scores, "mel_frame_30": [round(float(value), 3) for value in mel[0, ::4, 30]]}
    print(json.dumps(reference, indent=1))


if __name__ == "__main__":
    with torch.no_grad():
        main()

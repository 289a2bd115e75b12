import io
import shutil
import struct
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from dialogue.audio import decoders
from dialogue.audio import io as audio
from dialogue.audio.io import RATE, StreamDecoder, read_audio
from dialogue.errors import InvalidInputError, LimitExceededError, NotFoundError

TIME = np.arange(RATE) / RATE
CLEAN = (0.4 * np.sin(np.pi * TIME) ** 2 * np.sin(2 * np.pi * (200 + 600 * TIME) * TIME)).astype(np.float32)
WAV = audio.to_wav(CLEAN)
FFMPEG = shutil.which("ffmpeg")


def likeness(samples):
    """Correlation with the clean clip at the best delay, since lossy encoders add a little silence."""
    size = len(samples) + len(CLEAN)
    products = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(CLEAN, size).conj())
    return np.abs(products).max() / np.linalg.norm(samples) / np.linalg.norm(CLEAN)


def written(samples, rate=RATE, format="WAV", subtype=None):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, format=format, subtype=subtype)
    return file.getvalue()


@pytest.fixture
def encoded(tmp_path):
    if not FFMPEG:
        pytest.skip("ffmpeg, which makes the test files, is not installed")

    def encode(options, wav=WAV):
        command = [FFMPEG, "-y", "-i", "-", *options.split()]
        piped = subprocess.run(command, input=wav, cwd=tmp_path, capture_output=True, check=True).stdout
        return piped or (tmp_path / command[-1]).read_bytes()

    return encode


@pytest.mark.parametrize(
    ("format", "subtype", "rate"),
    [
        ("WAV", "PCM_U8", 8000),
        ("WAV", "PCM_16", 11025),
        ("WAV", "PCM_24", 44100),
        ("WAVEX", "PCM_32", 96000),
        ("WAV", "FLOAT", 48000),
        ("WAV", "ULAW", 8000),
        ("WAV", "ALAW", 8000),
        ("WAV", "IMA_ADPCM", 16000),
        ("RF64", "PCM_16", 16000),
        ("AIFF", "PCM_16", 22050),
        ("FLAC", "PCM_16", 22050),
        ("MP3", None, 44100),
        ("OGG", "VORBIS", 32000),
        ("OGG", "OPUS", 48000),
    ],
)
def test_every_format_gives_the_clean_clip(format, subtype, rate):
    samples = read_audio(written(audio.resample(CLEAN, RATE, rate), rate, format, subtype))
    assert samples.dtype == np.float32
    assert len(samples) == pytest.approx(RATE, rel=0.1)
    assert likeness(samples) > 0.99


RECORDERS = [
    "-ar 48000 -c:a libopus clip.webm",
    "-ar 48000 -ac 2 -c:a libopus -frame_duration 60 -live 1 -f webm -",
    "-ar 44100 -c:a libvorbis clip.webm",
    "-ar 44100 -c:a aac clip.m4a",
    "-ar 48000 -ac 2 -c:a aac -movflags frag_keyframe+empty_moov -f mp4 -",
    "-c:a alac -movflags faststart clip.m4a",
    "-c:a libopus clip.mp4",
    "-ar 44100 clip.mp3",
    "clip.flac",
    "clip.opus",
    "clip.wav",
]


@pytest.mark.parametrize("options", RECORDERS)
def test_a_recorders_file_is_read_whole_and_refused_when_cut(encoded, options):
    data = encoded(options)
    assert likeness(read_audio(data)) > 0.98
    with pytest.raises(InvalidInputError, match=r"^half\.bin: .*cut short"):
        read_audio(data[: len(data) * 3 // 4], "half.bin")


@pytest.mark.parametrize("format", ["wav", "flac", "mp3"])
def test_a_file_written_to_a_pipe_needs_no_length(encoded, format):
    assert likeness(read_audio(encoded(f"-f {format} -"))) > 0.98


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF, 0x7FFFF000, len(WAV)])
def test_a_wav_header_with_no_true_length(size):
    length = struct.pack("<I", size)
    assert np.array_equal(read_audio(WAV[:4] + length + WAV[8:40] + length + WAV[44:]), read_audio(WAV))


def test_extra_chunks_are_not_heard():
    body = WAV[8:36] + b"JUNK\3\0\0\0abc\0" + WAV[36:] + b"note\4\0\0\0\x7f\x7f\x7f\x7f"
    assert np.array_equal(read_audio(b"RIFF" + struct.pack("<I", len(body)) + body), read_audio(WAV))


@pytest.mark.parametrize(
    "other", [np.zeros(RATE), -CLEAN, 0.5 * np.sin(2 * np.pi * 50 * TIME)], ids=["silent", "reversed", "humming"]
)
def test_speech_on_one_channel_only(other):
    assert likeness(read_audio(written(np.stack([other, CLEAN], axis=1)))) > 0.999


def test_a_very_quiet_clip_keeps_its_detail():
    assert likeness(read_audio(written(CLEAN / 30000, subtype="FLOAT"))) > 0.999


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b"", "empty"),
        (WAV[:30], "cut short"),
        (WAV[:44], "cut short"),
        (written(CLEAN[:0]), "no sound"),
        (b"<html>Not found</html>", "not an audio file"),
        (WAV[44:], "raw samples"),
        (written(np.full(100, np.nan), subtype="FLOAT"), "not numbers"),
        (written(CLEAN, 100), "sample rate"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named(tmp_path, data, problem):
    (tmp_path / "call.wav").write_bytes(data)
    with pytest.raises(InvalidInputError, match=rf"call\.wav: .*{problem}"):
        read_audio(tmp_path / "call.wav")


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    with pytest.raises(NotFoundError, match=r"gone\.wav: no such file"):
        read_audio(tmp_path / "gone.wav")
    with pytest.raises(InvalidInputError, match="cannot be read"):
        read_audio(tmp_path)


@pytest.mark.parametrize("options", ["clip.flac", "-c:a libopus -compression_level 0 clip.webm", "-c:a alac clip.m4a"])
def test_a_long_clip_is_refused(encoded, options):
    with pytest.raises(LimitExceededError, match="30 seconds"):
        read_audio(encoded(options, written(np.zeros(8000 * 35), 8000)))


@pytest.mark.parametrize("options", [RECORDERS[1], RECORDERS[3], "clip.flac"])
def test_a_damaged_file_never_escapes_as_another_error(encoded, options):
    whole = encoded(options)

    @settings(max_examples=12, derandomize=True, deadline=None, database=None)
    @given(st.integers(0, len(whole) - 1), st.binary(min_size=1, max_size=4))
    def check(position, damage):
        try:
            assert np.isfinite(read_audio(whole[:position] + damage + whole[position + len(damage) :])).all()
        except InvalidInputError as error:
            assert str(error).startswith("audio: ")

    check()


def streamed(decoder, data, size):
    return np.concatenate([*(decoder.feed(data[i : i + size]) for i in range(0, len(data), size)), decoder.finish()])


@pytest.mark.parametrize("format", ["RAW", "WAV"])
@pytest.mark.parametrize(
    ("encoding", "subtype", "rate", "channels", "size"),
    [
        ("linear16", "PCM_16", 16000, 1, 7),
        ("linear16", "PCM_16", 44100, 2, 1001),
        ("float32", "FLOAT", 48000, 1, 4095),
        ("mulaw", "ULAW", 8000, 1, 160),
        ("alaw", "ALAW", 8000, 1, 160),
    ],
)
def test_a_stream_may_be_cut_at_any_byte_and_keep_its_wav_header(format, encoding, subtype, rate, channels, size):
    source = np.tile(audio.resample(CLEAN, RATE, rate)[:, None], channels)
    samples = streamed(StreamDecoder(encoding, rate, channels), written(source, rate, format, subtype), size)
    assert np.allclose(samples, CLEAN, atol=0.02)


@pytest.mark.parametrize(
    ("data", "problem"),
    [(written(CLEAN, 44100), "WAV header .*44100 Hz"), (written(CLEAN, format="FLAC"), "is FLAC"), (WAV[:30], "ends")],
    ids=["other rate", "flac", "half a header"],
)
def test_a_file_sent_as_raw_samples_is_noticed(data, problem):
    with pytest.raises(InvalidInputError, match=problem):
        streamed(StreamDecoder(), data, 5)


@pytest.mark.parametrize("settings", [("gsm", 8000, 1), ("linear16", 0, 1), ("linear16", 8000, 0)])
def test_impossible_stream_settings(settings):
    with pytest.raises(InvalidInputError):
        StreamDecoder(*settings)


def test_a_telephone_stream_holds_back_only_a_few_milliseconds():
    assert len(StreamDecoder("mulaw", 8000).feed(bytes(160))) == 320 - 64


def test_mu_law_codes_are_the_standard_ones():
    assert audio.to_mu_law(np.array([0, 1, -1, 5, -5], np.float32)) == b"\xff\x80\x00\x80\x00"
    assert list(audio.from_mu_law(b"\xff\x80\x00") * 32768) == [0, 32124, -32124]


def test_the_telephone_keeps_speech_and_drops_what_is_above_4_khz():
    assert likeness(audio.through_telephone(CLEAN + 0.3 * np.sin(2 * np.pi * 6000 * TIME).astype(np.float32))) > 0.99


@pytest.mark.parametrize("fault", ["import os; os.kill(os.getpid(), 9)", "import threading; threading.Event().wait()"])
def test_a_decoder_that_crashes_or_hangs_costs_only_its_file(encoded, monkeypatch, fault):
    data = encoded(RECORDERS[0])
    with monkeypatch.context() as patch:
        patch.setattr(decoders, "_RUN_BY_PATH", fault)
        patch.setattr(decoders, "_FFMPEG_SECONDS", 0.2)
        with pytest.raises(InvalidInputError, match="damaged"):
            read_audio(data)
    assert likeness(read_audio(data)) > 0.98


def test_many_channels_at_a_high_rate_are_reduced_as_they_are_decoded():
    wide = np.zeros((192_000, 8), np.float32)
    wide[:, 5] = audio.resample(CLEAN, RATE, 192_000)
    channels, rate = decoders.decode_file(written(wide, 192_000))
    assert (channels.shape, rate) == ((RATE, 8), RATE)
    assert likeness(channels[:, 5]) > 0.999


def test_huge_floating_point_samples_stay_numbers():
    assert np.isfinite(read_audio(written(np.tile(CLEAN[:, None], 2) * 3e38 * 2, 44100, subtype="FLOAT")) ** 2).all()


def test_a_header_that_points_before_the_file_prints_nothing(monkeypatch):
    unraisable = []
    monkeypatch.setattr(sys, "unraisablehook", unraisable.append)
    aiff = written(CLEAN[:64], format="AIFF")
    with suppress(InvalidInputError):
        read_audio(aiff.replace(b"SSND", b"XXXX"))
    assert not unraisable

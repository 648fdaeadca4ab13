"""The software peers. Each gets one channel whole, with no packets, and must give it back."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from pcodec import ChunkConfig, standalone

from measure.shared import Samples, run

PCM = "--force-raw-format --endian=little --sign=signed"


def through(words: bytes, encode: str, decode: str) -> int:
    """The size of what `encode` writes. Both commands name their files `{0}` and `{1}`."""
    with TemporaryDirectory() as folder:
        given, coded, back = (Path(folder, name) for name in ["in.raw", "coded.wv", "back.raw"])
        given.write_bytes(words)
        run(*(word.format(given, coded) for word in encode.split()))
        run(*(word.format(coded, back) for word in decode.split()))
        if not back.read_bytes().startswith(words):
            raise SystemExit(f"{decode} does not give the samples back")
        return coded.stat().st_size


def aec(channel: Samples, width: int = 16, signed: bool = True) -> int:
    flags = f"-j16 -r128 -n{width} {'-s' if signed else ''} {{0}} {{1}}"
    words = channel.astype("<i2" if width > 8 else "u1").tobytes()
    return through(words, f"aec {flags}", f"aec -d {flags}")


def flac(channel: Samples) -> int:
    stream = f"{PCM} --channels=1 --bps=16 --sample-rate=48000"
    encode = f"flac -s -8 --no-padding --no-seektable {stream} {{0}} -o {{1}} -b"
    words, decode = channel.astype("<i2").tobytes(), f"flac -s -d {PCM} {{0}} -o {{1}}"
    return min(through(words, f"{encode} {block}", decode) for block in [512, 4096])


def wavpack(channel: Samples) -> int:
    encode = "wavpack -q -hh -x3 --raw-pcm=48000,16,1 {0} -o {1}"
    return through(channel.astype("<i2").tobytes(), encode, "wvunpack -q --raw {0} -o {1}")


def pcodec(channel: Samples) -> int:
    coded = standalone.simple_compress(channel.astype(np.int16), ChunkConfig())
    if not np.array_equal(standalone.simple_decompress(coded), channel):
        raise SystemExit("pcodec does not give the samples back")
    return len(coded)


PEERS: dict[str, Callable[[Samples], int]] = {
    "aec": aec,
    "flac": flac,
    "wavpack": wavpack,
    "pcodec": pcodec,
}

"""The random inputs that every sampled check tries."""

import random
from collections.abc import Sequence

import numpy as np

from lhrs._jit import Words
from lhrs.logic.network import Port

SAMPLE_WORDS = 16


def sample_inputs(ports: Sequence[Port]) -> Words:
    """The same 1,024 samples each time: half uniform, a quarter with corner values, and the rest sparse or dense."""
    rng = random.Random(0)
    rows = [np.zeros((0, SAMPLE_WORDS), dtype=np.uint64)]
    for port in ports:
        noise = np.frombuffer(rng.randbytes(port.width * 8 * SAMPLE_WORDS * 4), dtype="<u8").reshape(4, port.width, -1)
        words = noise[0].astype(np.uint64)
        words[:, 4:6] = np.bitwise_and.reduce(noise[:, :, 4:6])
        words[:, 6:8] = np.bitwise_or.reduce(noise[:, :, 6:8])
        words[:, :4] = _corner_rows(port.width, 4 * 64, rng)
        rows.append(words)
    return np.concatenate(rows)


def random_rows(num_rows: int, num_words: int, seed: int | str = 1) -> Words:
    """Uniform bits, the same each time for a seed, and independent of `sample_inputs`."""
    noise = np.frombuffer(random.Random(seed).randbytes(8 * num_rows * num_words), dtype="<u8")
    return noise.astype(np.uint64).reshape(num_rows, num_words)


def _corner_rows(width: int, count: int, rng: random.Random) -> Words:
    """Every port starts with 0 and then all ones; after that the ports pick their corners independently."""
    ones, top = (1 << width) - 1, 1 << width - 1
    values = [0, ones]
    while len(values) < count:
        bit = 1 << rng.randrange(width)
        value = rng.choice([0, 0, 1, top, ones // 3, bit, bit - 1, rng.getrandbits(width)])
        values.append(value ^ rng.choice([0, ones]))
    data = b"".join(value.to_bytes((width + 7) // 8, "little") for value in values)
    bits = np.unpackbits(np.frombuffer(data, dtype=np.uint8).reshape(count, -1), axis=1, bitorder="little")
    return np.packbits(bits[:, :width].T.copy(), axis=1, bitorder="little").view("<u8").astype(np.uint64)

"""What each design in this folder computes, from port values to port values."""

import itertools

LANE = 2**64 - 1


def pair_energy(ports):
    points = [(ports["points"] >> 24 * i & 0xFFFFFF).to_bytes(3, "little") for i in range(64)]
    squares = (sum((p - q) ** 2 for p, q in zip(a, b, strict=True)) for a, b in itertools.combinations(points, 2))
    return {"y": (ports["k"] + sum(1_000_000 // ((square >> 10) + 1) for square in squares)) % 2**32}


def turned(lane, by):
    return (lane << by | lane >> 64 - by) & LANE


def keccak(ports):
    lanes = [ports["state"] >> 64 * i & LANE for i in range(25)]
    register = 1
    for _ in range(24):
        column = [lanes[x] ^ lanes[x + 5] ^ lanes[x + 10] ^ lanes[x + 15] ^ lanes[x + 20] for x in range(5)]
        lanes = [lane ^ column[(i + 4) % 5] ^ turned(column[(i + 1) % 5], 1) for i, lane in enumerate(lanes)]
        moved = lanes[:]
        x, y = 1, 0
        for t in range(24):
            moved[y + 5 * ((2 * x + 3 * y) % 5)] = turned(lanes[x + 5 * y], (t + 1) * (t + 2) // 2 % 64)
            x, y = y, (2 * x + 3 * y) % 5
        lanes = [moved[i] ^ ~moved[i - i % 5 + (i + 1) % 5] & moved[i - i % 5 + (i + 2) % 5] for i in range(25)]
        for j in range(7):
            lanes[0] ^= (register & 1) << 2**j - 1
            register = (register << 1 ^ 0x71 * (register >> 7)) & 255
    return {"result": sum(lane << 64 * i for i, lane in enumerate(lanes))}


MODELS = {
    "pair_energy": pair_energy,
    "pair_loop": pair_energy,
    "keccak": keccak,
    "mul": lambda ports: {"y": ports["a"] * ports["b"]},
}

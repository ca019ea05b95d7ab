"""What each design in this folder computes."""

import math

_WORD = 0xFFFFFFFF


def _chacha(ports: dict[str, int]) -> dict[str, int]:
    state = [ports["state"] >> 32 * index & _WORD for index in range(16)]
    x = list(state)
    for turn in range(20):
        for lane in range(4):
            a, b, c, d = (4 * row + (lane + turn % 2 * row) % 4 for row in range(4))
            for total, term, mixed, places in ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)):
                x[total] = x[total] + x[term] & _WORD
                x[mixed] = ((x[mixed] ^ x[total]) * (_WORD + 2)) >> 32 - places & _WORD
    return {"block": sum((x[index] + state[index] & _WORD) << 32 * index for index in range(16))}


def _cordic(ports: dict[str, int]) -> dict[str, int]:
    def signed(value: int) -> int:
        return (value + 0x8000 & 0xFFFF) - 0x8000

    u, v, z = (signed(ports[name]) for name in ("x", "y", "angle"))
    for step in range(12):
        sign, angle = -1 if z < 0 else 1, round(math.atan(2**-step) * 0x8000 / math.pi)
        u, v, z = signed(u - sign * (v >> step)), signed(v + sign * (u >> step)), signed(z - sign * angle)
    return {"u": u & 0xFFFF, "v": v & 0xFFFF}


MODELS = {"modmul": lambda ports: {"y": ports["a"] * ports["b"] % (2**32 - 5)}, "chacha": _chacha, "cordic": _cordic}

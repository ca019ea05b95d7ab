from amaranth import Module
from amaranth.lib import memory, wiring
from amaranth.lib.wiring import In, Out


class Ram(wiring.Component):
    wa: In(2)
    ra: In(2)
    d: In(4)
    en: In(2)
    y: Out(4)

    def __init__(self, through=1, acc=0):
        self.through = through
        self.acc = acc
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        m.submodules.mem = mem = memory.Memory(shape=4, depth=3, init=[7, 9, 2])
        w = mem.write_port(granularity=2)
        r = mem.read_port(transparent_for=[w] if self.through else [])
        m.d.comb += [w.addr.eq(self.wa), w.data.eq(self.d), w.en.eq(self.en), r.addr.eq(self.ra)]
        if self.acc:
            m.d.sync += self.y.eq(self.y + r.data)
        else:
            m.d.comb += self.y.eq(r.data)
        return m

"""Sums what a synchronous read port shows. Amaranth's simulator starts that port at 0."""

from amaranth import Module
from amaranth.lib import memory, wiring


class Total(wiring.Component):
    row: wiring.In(2)
    y: wiring.Out(4)

    def elaborate(self, platform):
        m = Module()
        m.submodules.table = table = memory.Memory(shape=4, depth=4, init=[7, 9, 2, 5])
        port = table.read_port()
        m.d.comb += port.addr.eq(self.row)
        m.d.sync += self.y.eq(self.y + port.data)
        return m

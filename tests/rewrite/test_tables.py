import pytest

from lhrs.rewrite.folding import folded
from lhrs.rewrite.tables import with_plain_tables
from tests.programs import design_of, rewritten
from tests.word_graphs import Builder

ROW = "8'(i * i * 37 + 11)"
SPELLINGS = {
    "array": f"logic [7:0] t[0:31]; initial for (int i = 0; i < 32; i++) t[i] = {ROW}; assign y = t[x];",
    "chain": f"always_comb begin y = 0; for (int i = 0; i < 32; i++) if (x == i) y = {ROW}; end",
    "masks": f"always_comb begin y = 0; for (int i = 0; i < 32; i++) y |= {{8{{x == i}}}} & {ROW}; end",
    "case": "always_comb case (x) " + "".join(f"{i}: y = {(i * i * 37 + 11) % 256};" for i in range(32)) + " endcase",
    "slice": f"localparam [255:0] T = 256'd{sum((i * i * 37 + 11) % 256 << 8 * i for i in range(32))};"
    "assign y = T[8 * x +: 8];",
}


@pytest.mark.parametrize("body", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_is_one_table(tmp_path, body):
    design = design_of(
        tmp_path, f"module m(input [4:0] a, b, output logic [7:0] y); wire [4:0] x = a ^ b; {body} endmodule"
    )
    lines = rewritten(design, lambda netlist: with_plain_tables(folded(netlist)))
    assert [line.partition(" = ")[2] for line in lines[:-1]] == ["xor(a, b)", "table(v1)"]


def test_columns_that_are_sums_of_a_bijection_become_xors():
    builder = Builder(a=3)
    rows = [row | (row ^ row >> 1) % 2 << 3 for row in (0, 1, 3, 6, 7, 4, 5, 2)]
    lines = rewritten(builder.design(y=builder.table(builder.inputs["a"], rows, 4)), with_plain_tables)
    assert lines == ["v1:3 = table(a)", "v2:1 = xor(1'b0, v1[0])", "v3:1 = xor(v2, v1[1])", "y = {v3, v1}"]

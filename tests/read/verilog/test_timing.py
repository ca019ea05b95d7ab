"""Which delays and event controls can be dropped."""

import pytest

from lhrs.read.verilog.timing import harmful_timing

OTHER = "always @(posedge clk) other <= d;"


def affected(body):
    found = harmful_timing({"d.v": f"module m;\n{body}\n{OTHER} endmodule"})
    return {(each.place, name) for each in found for name in each.names}


@pytest.mark.parametrize(
    "body",
    [
        "assign #2 y = a; wire #1 w = a; and #(1, 2) g(y, a, b); sub #(8) u(a);",
        "always @(posedge clk) if (rst) q <= 0; else q <= #1 d;",
        "always @(posedge clk) begin q <= #Tp d; if (a <= b) q <= #Tp 0; r <= q; end",
        "always @(posedge clk) begin q <= 0; q <= #1 d; q2 <= 1; end",
        "always @(posedge clk) begin q[0] <= #1 d; q[1] <= d; end",
        "always @(posedge clk) case (s) 0: q = #1 d; default: q = 0; endcase",
        "always @(posedge clk) begin if (s) begin q = #1 d; end else q = 0; end",
        "always @(posedge clk) begin q <= d; #1 $display(q); end",
        "always @* #1 y = a;",
        "always begin @(a or b) y = a & b; end",
        "initial begin q = 0; #0 r = 1; #1 $finish; end",
        "task t; @(posedge clk) q = 1; endtask",
        "`define ENDLESS `ENDLESS #1\nassign `ENDLESS y = a;",
    ],
)
def test_harmless(body):
    assert not affected(body)


@pytest.mark.parametrize(
    ("body", "names"),
    [
        ("always @(posedge clk) begin a <= d; wait (go) {b, c[i]} <= d; end", "a b c"),
        ("always @(posedge clk) q <= @(negedge clk) d;", "q"),
        ("always begin @(posedge clk) q <= d; end", "q"),
        ("always @(posedge clk) begin a <= d; #1 b <= a; end", "b"),
        ("always @(posedge clk) #1 q <= other;", "q"),
        ("always @(posedge clk) begin if (s) a = #1 d; b <= other; end", "b"),
        ("always @(posedge clk) for (i = 0; i < 2; i = i + 1) q[i] = #1 other;", "q"),
        ("always @(posedge clk) begin q <= #2 d; if (s) q[0] <= #1 0; end", "q"),
        ("always @(posedge clk) begin q[i] <= #1 d; q[2] <= 0; end", "q"),
        ("always #5 q = !q;", "q"),
        ("initial begin a = 1; #4 b = 0; n++; end", "b n"),
        ("initial q <= #4 1;", "q"),
        ('initial #1 $readmemh("", rows);', "rows"),
        ("task t(output r); @(posedge clk) r = 1; endtask initial t(q);", "q r"),
    ],
)
def test_harmful(body, names):
    assert affected(body) == {("d.v:2", name) for name in names.split()}


def test_a_macro_counts_where_it_is_used():
    body = "`define STEP(r, v) @(posedge clk) \\\n r <= v;\nalways @(posedge clk) begin\n`STEP(q[0], f(a, b)) end"
    assert affected(body) == {("d.v:5", "q")}


def test_a_delay_that_starts_every_clocked_block_only_moves_the_clock():
    assert not harmful_timing({"d.v": "always @(posedge c) #1 a <= d; always @(posedge c) begin #1; b <= a; end"})

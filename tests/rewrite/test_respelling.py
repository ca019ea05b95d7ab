"""Random designs on words, each step of which is written again in a random other way."""

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import lhrs
from tests.programs import MEASURED

FUNCTIONS = """
  function automatic [7:0] ripple(input [7:0] a, b);
    logic c = 0;
    for (int i = 0; i < 8; i++) {c, ripple[i]} = {a[i] & b[i] | c & (a[i] | b[i]), a[i] ^ b[i] ^ c};
  endfunction
  function automatic [7:0] prefix(input [7:0] a, b);
    logic [7:0] g = a & b, p = a | b;
    for (int step = 1; step < 8; step *= 2) {g, p} = {g | p & g << step, p & p << step};
    prefix = a ^ b ^ g << 1;
  endfunction
  function automatic [7:0] rows(input [7:0] x, a, b);
    rows = x;
    for (int i = 0; i < 8; i++) if (b[i]) rows += a << i;
  endfunction
  function automatic [7:0] indexed(input [7:0] a, input [2:0] n);
    for (int i = 0; i < 8; i++) indexed[i] = a[3'(i+n)];
  endfunction
"""
# Each step changes X by a function of A and B. Its first spelling is the plain one.
STEPS = [
    ["X + A", "ripple(X, A)", "prefix(X, A)", "(X ^ A) + ((X & A) << 1)"],
    ["B[0] ? X + A : X", "X + (A & {8{B[0]}})", "X + B[0] * A", "B[0] ? ripple(X, A) : X"],
    ["B[0] ? X - A : X + A", "X + (A ^ {8{B[0]}}) + B[0]", "X + (B[0] ? -A : A)"],
    ["X + A * B", "rows(X, A, B)"],
    ["{X, X} >> A[2:0]", "X >> A[2:0] | X << 8 - A[2:0]", "indexed(X, A[2:0])"],
    ["X ^ A & B", "X & ~(A & B) | ~X & A & B"],
]
SPELT_STEPS = st.sampled_from(STEPS).flatmap(
    lambda ways: st.tuples(st.just(ways[0]), st.sampled_from(ways[1:]), st.permutations("pqr"))
)
MOST_RATIO = 1.6


def volume(path, steps):
    lines = [f"{x} = {text.replace('X', x).replace('A', a).replace('B', b)};" for text, (x, a, b) in steps]
    path.write_text(f"""module m (input [23:0] s, output [23:0] t); {FUNCTIONS} logic [7:0] p, q, r;
        always_comb begin {{p, q, r}} = s; {" ".join(lines)} end assign t = {{p, q, r}};
      endmodule""")
    costs = lhrs.synthesize(path, in_place={"t": "s"}, **MEASURED).costs
    return costs.qubits * costs.toffoli_count


@settings(max_examples=12, phases=[Phase.generate])
@given(st.lists(SPELT_STEPS, min_size=1, max_size=4))
def test_another_spelling_costs_about_the_same(tmp_path_factory, steps):
    path = tmp_path_factory.mktemp("spelt") / "m.sv"
    plain = volume(path, [(text, words) for text, _, words in steps])
    assert volume(path, [(text, words) for _, text, words in steps]) <= MOST_RATIO * plain

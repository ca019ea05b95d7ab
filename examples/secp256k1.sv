// Adds a constant point (X, Y) to a point (x, y) of an elliptic curve modulo a prime P, in place:
//
//   lhrs synth secp256k1.sv --assertions --in-place sum_x=x --in-place sum_y=y --gates toffoli --uncompute measure
//
// A binary GCD of P and a word records its choices. Replayed on another word, they divide or multiply that by the first
// (Khattar et al. 2025, https://arxiv.org/abs/2510.10967).

// A step does nothing, subtracts, or swaps and subtracts. So three steps have 27 cases, which fit in five bits.
package packing;
  function automatic bit occurs(int bits);
    return (bits & 3) != 2 && (bits >> 2 & 3) != 2 && (bits >> 4) != 2;
  endfunction

  // A bijection of six bits, in rows of eight, that numbers the cases which occur first.
  function automatic [511:0] codes();
    int next [2] = '{27, 0};
    codes = 0;
    for (int bits = 0; bits < 64; bits++) codes[8*bits+:8] = 8'(next[occurs(bits)]++);
  endfunction

  // One of the six bits, for each code.
  function automatic [31:0] column(int place);
    int code = 0;
    column = 0;
    for (int bits = 0; bits < 64; bits++) if (occurs(bits)) column[code++] = bits[place];
  endfunction
endpackage

// Step i keeps u odd, makes v even, and halves it. So u * v halves too, and both words shrink in the second half.
module choices #(parameter N = 256, parameter [N-1:0] P = 0) (input [N-1:0] x, output [2*N-2:0] subtracts, swaps);
  localparam STEPS = 2 * N - 1;
  for (genvar i = 0; i < STEPS; i++) begin : step
    localparam W = i < N ? N : STEPS - i;
    wire [N-1:0] whole_u, whole_v, next_u, next_v;
    if (i == 0) assign whole_u = P, whole_v = x;
    else assign whole_u = step[i-1].next_u, whole_v = step[i-1].next_v;
    wire [W-1:0] u = whole_u, v = whole_v;
    wire odd = v[0], turn = odd && v < u;
    wire [W-1:0] lesser = turn ? v : u, greater = turn ? u : v;
    wire [W-1:0] even = odd ? greater - lesser : greater;
    wire [1:0] choice = {turn, odd};
    assign next_u = lesser, next_v = even >> 1;
    always_comb assert (whole_u >> W == 0 && whole_v >> W == 0 && u[0] && !even[0]);
  end
  always_comb assert (step[STEPS-1].next_u == 1 && step[STEPS-1].next_v == 0);

  localparam [511:0] CODES = packing::codes();
  for (genvar i = 0; i + 2 < STEPS; i += 3) begin : group
    wire [5:0] code = CODES >> {step[i+2].choice, step[i+1].choice, step[i].choice, 3'b0};
    always_comb assert (!code[5]);
    for (genvar j = 0; j < 3; j++) begin : member
      localparam [31:0] SUBTRACTS = packing::column(2 * j), SWAPS = packing::column(2 * j + 1);
      assign subtracts[i+j] = SUBTRACTS >> code[4:0], swaps[i+j] = SWAPS >> code[4:0];
    end
  end
  for (genvar i = STEPS - STEPS % 3; i < STEPS; i++) assign {swaps[i], subtracts[i]} = step[i].choice;
endmodule

// z = y / x
module quotient #(parameter N = 256, parameter [N-1:0] P = 0) (input [N-1:0] x, y, output [N-1:0] z);
  wire [2*N-2:0] subtracts, swaps;
  choices #(N, P) gcd (x, subtracts, swaps);
  for (genvar i = 0; i < 2 * N - 1; i++) begin : step
    wire [N-1:0] r, s;
    if (i == 0) assign r = 0, s = y;
    else assign r = step[i-1].next_r, s = step[i-1].next_s;
    wire [N-1:0] next_r = swaps[i] ? s : r, other = swaps[i] ? r : s;
    wire [N-1:0] term = subtracts[i] ? next_r : '0;
    wire [N:0] difference = other - term;
    wire [N-1:0] reduced = difference[N] ? difference[N-1:0] + P : difference[N-1:0];
    wire [N:0] even = reduced[0] ? reduced + P : reduced;
    wire [N-1:0] next_s = even >> 1;
  end
  assign z = step[2*N-2].next_r;
  always_comb assert (step[2*N-2].next_s == 0);
endmodule

// z = y * x, by the same steps in reverse.
module product #(parameter N = 256, parameter [N-1:0] P = 0) (input [N-1:0] x, y, output [N-1:0] z);
  wire [2*N-2:0] subtracts, swaps;
  choices #(N, P) gcd (x, subtracts, swaps);
  for (genvar i = 2 * N - 2; i >= 0; i--) begin : step
    wire [N-1:0] r, s;
    if (i == 2 * N - 2) assign r = y, s = 0;
    else assign r = step[i+1].next_r, s = step[i+1].next_s;
    wire [N:0] doubled = {s, 1'b0};
    wire [N-1:0] twice = doubled < P ? doubled : doubled - P;
    wire [N-1:0] term = subtracts[i] ? r : '0;
    wire [N:0] total = twice + term;
    wire [N-1:0] reduced = total < P ? total : total - P;
    wire [N-1:0] next_r = swaps[i] ? reduced : r, next_s = swaps[i] ? r : reduced;
  end
  assign z = step[0].next_s;
  always_comb assert (step[0].next_r == 0);
endmodule

module secp256k1 #(
    parameter N = 256,
    parameter [N-1:0] P = -256'h1_0000_03d1,
    parameter [N-1:0] X = 256'h79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798,
    parameter [N-1:0] Y = 256'h483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b8
) (input [N-1:0] x, y, output [N-1:0] sum_x, sum_y);
  localparam [2*N+1:0] M = P;
  wire [N-1:0] run = (x + M - X) % M, rise = (y + M - Y) % M;
  wire [N-1:0] slope, fall;
  quotient #(N, P) divide (run, rise, slope);
  wire [N-1:0] square = slope * slope % M;
  // X − sum_x
  wire [N-1:0] back = (run + 3 * X + M - square) % M;
  product #(N, P) multiply (back, slope, fall);
  assign sum_x = (X + M - back) % M, sum_y = (fall + M - Y) % M;
  // Neither the point nor the sum has the abscissa X.
  always_comb assume (x < P && y < P && x != X && back != 0);
endmodule

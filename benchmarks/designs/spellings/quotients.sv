// Each module `x_plain` is spelt with operators. The other modules that begin with `x_` compute the same.

module divide_plain (input [15:0] a, b, output [15:0] q, r);
  assign q = b != 0 ? a / b : '1, r = b != 0 ? a % b : a;
endmodule

// The divisor moves, and the remainder stays.
module divide_aligned (input [15:0] a, b, output logic [15:0] q, r);
  always_comb begin
    {q, r} = a;
    for (int i = 15; i >= 0; i--)
      if (32'(b) << i <= r) begin
        r -= b << i;
        q |= 1 << i;
      end
  end
endmodule

// One step a cycle, in a register that holds remainder and quotient. It needs --cycles 17 --set start=1,0.
module divide_serial (input clk, start, input [15:0] a, b, output [15:0] q, r);
  reg [31:0] both;
  reg [15:0] divisor;
  reg [4:0] steps;
  wire [17:0] trial = {1'b0, both[31:15]} + {2'b11, ~divisor} + 1;
  always @(posedge clk)
    if (start) {both, divisor, steps} <= {16'd0, a, b, 5'd0};
    else if (!steps[4]) begin
      both <= trial[17] ? both << 1 : {trial[15:0], both[14:0], 1'b1};
      steps <= steps + 1;
    end
  assign {r, q} = both;
endmodule

// Verilog has no operator for a root. This is the non-restoring method, with each step as wide as it needs.
module root_plain (input [23:0] x, output [11:0] root, output [12:0] left);
  for (genvar i = 0; i < 12; i++) begin : step
    wire [i+2:0] rest;
    wire [i:0] digits;
    if (i == 0) begin : first
      assign rest = x[23:22] - 3'd1, digits = !rest[2];
    end else begin : later
      wire [i:0] term = {1'b0, step[i-1].digits} ^ {i + 1{step[i-1].digits[0]}};
      assign rest = {step[i-1].rest, x[23-2*i-:2]} + {term, 2'b11}, digits = {step[i-1].digits, !rest[i+2]};
    end
  end
  assign root = step[11].digits, left = root[0] ? step[11].rest : step[11].rest + {root, 1'b1};
endmodule

// As it is written in C.
module root_abacus (input [23:0] x, output [11:0] root, output [12:0] left);
  logic [23:0] rest, result;
  always_comb begin
    {rest, result} = {x, 24'd0};
    for (int one = 1 << 22; one != 0; one >>= 2)
      if (rest >= result + one) begin
        rest -= result + one;
        result = (result >> 1) + one;
      end else result >>= 1;
  end
  assign root = result, left = rest;
endmodule

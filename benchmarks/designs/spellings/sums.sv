// Each module `x_plain` is spelt with operators. The other modules that begin with `x_` compute the same.

module add_plain (input [31:0] a, b, input carry, output [31:0] y, output overflow);
  assign {overflow, y} = a + b + carry;
endmodule

// Blocks of four bits, with lookahead between them.
module add_lookahead (input [31:0] a, b, input carry, output [31:0] y, output overflow);
  wire [8:0] c;
  assign c[0] = carry, overflow = c[8];
  for (genvar i = 0; i < 8; i++) begin : block
    wire [3:0] g = a[4*i+:4] & b[4*i+:4], p = a[4*i+:4] ^ b[4*i+:4];
    wire [3:0] inner = {g[2] | p[2] & g[1] | p[2] & p[1] & g[0] | &p[2:0] & c[i],
                        g[1] | p[1] & g[0] | &p[1:0] & c[i], g[0] | p[0] & c[i], c[i]};
    assign c[i+1] = g[3] | p[3] & g[2] | &p[3:2] & g[1] | &p[3:1] & g[0] | &p & c[i];
    assign y[4*i+:4] = p ^ inner;
  end
endmodule

// Each byte is added with and without a carry, and the carry selects.
module add_select (input [31:0] a, b, input carry, output logic [31:0] y, output logic overflow);
  logic [8:0] low, high;
  always_comb begin
    overflow = carry;
    for (int i = 0; i < 32; i += 8) begin
      low = a[i+:8] + b[i+:8];
      high = a[i+:8] + b[i+:8] + 1;
      {overflow, y[i+:8]} = overflow ? high : low;
    end
  end
endmodule

module less_plain (input [31:0] a, b, output y);
  assign y = a < b;
endmodule

module less_scan (input [31:0] a, b, output logic y);
  logic decided;
  always_comb begin
    {y, decided} = 0;
    for (int i = 31; i >= 0; i--)
      if (!decided && a[i] != b[i]) {y, decided} = {b[i], 1'b1};
  end
endmodule

module shift_plain (input signed [15:0] a, input [3:0] n, output [15:0] y);
  assign y = a >>> n;
endmodule

module shift_cases (input [15:0] a, input [3:0] n, output logic [15:0] y);
  always_comb begin
    y = a;
    for (int i = 1; i < 16; i++) if (n >= i) y = {y[15], y[15:1]};
  end
endmodule

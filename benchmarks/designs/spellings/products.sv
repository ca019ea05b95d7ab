// Each module `x_plain` is spelt with operators. The other modules that begin with `x_` compute the same.

module signed_plain (input signed [15:0] a, b, output [31:0] y);
  assign y = a * b;
endmodule

// Booth's recoding, two bits at a time.
module signed_booth (input signed [15:0] a, b, output logic signed [31:0] y);
  wire [16:0] digits = {b, 1'b0};
  wire signed [31:0] wide = a;
  always_comb begin
    y = 0;
    for (int i = 0; i < 16; i += 2)
      case (digits[i+:3])
        1, 2: y += wide <<< i;
        3: y += wide <<< i + 1;
        4: y -= wide <<< i + 1;
        5, 6: y -= wide <<< i;
        default: ;
      endcase
  end
endmodule

module mac_plain (input [15:0] a, b, input [31:0] k, output [31:0] y);
  assign y = k + a * b;
endmodule

// Horner's rule, from the highest bit.
module mac_horner (input [15:0] a, b, input [31:0] k, output [31:0] y);
  logic [31:0] product;
  always_comb begin
    product = 0;
    for (int i = 15; i >= 0; i--) product = b[i] ? 2 * product + a : 2 * product;
  end
  assign y = product + k;
endmodule

module field_plain (input [7:0] a, b, output logic [7:0] y);
  always_comb begin
    y = 0;
    for (int i = 7; i >= 0; i--) y = y << 1 ^ {8{y[7]}} & 8'h1b ^ {8{b[i]}} & a;
  end
endmodule

// The whole product of the polynomials, and then a long division.
module field_reduced (input [7:0] a, b, output [7:0] y);
  logic [14:0] whole;
  always_comb begin
    whole = 0;
    for (int i = 0; i < 8; i++) whole = a[i] ? whole ^ 15'(b) << i : whole;
    for (int i = 14; i >= 8; i--) if (whole[i]) whole ^= 15'h11b << i - 8;
  end
  assign y = whole[7:0];
endmodule

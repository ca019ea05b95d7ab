// A product modulo the largest 32-bit prime.
module modmul (input [31:0] a, b, output [31:0] y);
  wire [63:0] product = a * b;
  assign y = product % 32'd4294967291;
endmodule

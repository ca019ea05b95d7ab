// Ones' complement addition: the carry out goes back in at the bottom.
module end_around_adder #(
    parameter BITS = 8
) (
    input  [BITS-1:0] a, b,
    output [BITS-1:0] sum
);
  wire [BITS:0] wide = a + b;
  assign sum = wide[BITS-1:0] + wide[BITS];
endmodule

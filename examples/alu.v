// A small arithmetic and logic unit with a zero flag.
module alu #(parameter WIDTH = 8) (
    input      [1:0]       op,
    input      [WIDTH-1:0] a,
    input      [WIDTH-1:0] b,
    output reg [WIDTH-1:0] result,
    output                 zero
);
  always @* begin
    case (op)
      2'd0: result = a + b;
      2'd1: result = a - b;
      2'd2: result = a & b;
      2'd3: result = a ^ b;
    endcase
  end
  assign zero = result == 0;
endmodule

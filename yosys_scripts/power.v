// A power with a constant exponent, by squaring and multiplying. Yosys has no lowering for it.
(* techmap_celltype = "$pow" *)
module _80_constant_power (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  (* force_downto *) output reg [Y_WIDTH-1:0] Y;

  wire _TECHMAP_FAIL_ = !(&_TECHMAP_CONSTMSK_B_) || (B_SIGNED && _TECHMAP_CONSTVAL_B_[B_WIDTH-1]);
  wire [1023:0] _TECHMAP_DO_ = "proc; opt_expr -keepdc; opt_clean";

  reg [Y_WIDTH-1:0] square;
  integer i;
  always @* begin
    square = {{Y_WIDTH{A_SIGNED ? A[A_WIDTH-1] : 1'b0}}, A};
    Y = 1;
    for (i = 0; (_TECHMAP_CONSTVAL_B_ >> i) != 0; i = i + 1) begin
      if (_TECHMAP_CONSTVAL_B_[i]) Y = Y * square;
      square = square * square;
    end
  end
endmodule

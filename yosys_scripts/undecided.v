// opt_expr takes a select that is always x for 0. It leaves a bitwise multiplexer alone.
(* techmap_celltype = "$mux" *)
module _80_undecided (A, B, S, Y);
  parameter WIDTH = 1, _TECHMAP_CONSTMSK_S_ = 0, _TECHMAP_CONSTVAL_S_ = 0;
  (* force_downto *) input [WIDTH-1:0] A, B;
  input S;
  (* force_downto *) output [WIDTH-1:0] Y;
  wire _TECHMAP_FAIL_ = !_TECHMAP_CONSTMSK_S_ || _TECHMAP_CONSTVAL_S_ !== 1'bx;
  \$bwmux #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_ (.A(A), .B(B), .S({WIDTH{1'bx}}), .Y(Y));
endmodule

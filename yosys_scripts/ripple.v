// A ripple carry chain, in place of the larger lookahead tree that Yosys builds by default.
(* techmap_celltype = "$lcu" *)
module _80_ripple_carry (P, G, CI, CO);
  parameter WIDTH = 2;
  (* force_downto *) input [WIDTH-1:0] P, G;
  input CI;
  (* force_downto *) output [WIDTH-1:0] CO;
  wire [WIDTH:0] carry_in = {CO, CI};
  assign CO = G | P & carry_in[WIDTH-1:0];
endmodule

// A short part of a long word, as multiplexers that halve it. Yosys takes seconds for a table of 2,048 bits.
(* techmap_celltype = "$shiftx $shr" *)
module _80_select (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  (* force_downto *) output [Y_WIDTH-1:0] Y;
  localparam IS_LONG = A_WIDTH >= 256 && A_WIDTH >= 4 * Y_WIDTH, STAGES = $clog2(A_WIDTH), SIZE = 1 << STAGES;
  // Outside its word $shiftx gives x, so any value will do, and a negative amount may wrap round.
  localparam WRAPS = _TECHMAP_CELLTYPE_ == "$shiftx";
  wire _TECHMAP_FAIL_ = !IS_LONG;

  genvar i;
  if (IS_LONG) begin
    wire [B_WIDTH+STAGES-1:0] amount = {{STAGES{WRAPS && B_SIGNED ? B[B_WIDTH-1] : 1'b0}}, B};
    for (i = STAGES; i >= 0; i = i - 1) begin : stage
      localparam WIDTH = (1 << i) + Y_WIDTH - 1;
      wire [WIDTH-1:0] word;
      if (i == STAGES && WRAPS) assign word = {A, {SIZE - A_WIDTH{1'b0}}, A};
      else if (i == STAGES) assign word = A;
      else assign word = amount[i] ? stage[i+1].word[1<<i+:WIDTH] : stage[i+1].word[0+:WIDTH];
    end
    assign Y = !WRAPS && |amount[STAGES+:B_WIDTH] ? {Y_WIDTH{1'b0}} : stage[0].word;
  end
endmodule

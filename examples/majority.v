// 1 if at least two of the three votes are 1.
module majority (
    input  [2:0] votes,
    output       carried
);
  assign carried = votes[0] & votes[1] | votes[0] & votes[2] | votes[1] & votes[2];
endmodule

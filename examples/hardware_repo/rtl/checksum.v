`include "word.vh"

// The complement of the ones' complement sum of two words.
module checksum (
    input  [`WORD_BITS-1:0] a, b,
    output [`WORD_BITS-1:0] check
);
  wire [`WORD_BITS-1:0] sum;
  end_around_adder #(.BITS(`WORD_BITS)) adder (.a(a), .b(b), .sum(sum));
  assign check = ~sum;
endmodule

`ifndef WORD_BITS
`define WORD_BITS 3
`endif

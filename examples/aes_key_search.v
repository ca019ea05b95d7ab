// Whether a key encrypts a known block to a known cipher text. With aes_core.v.
module aes_key_search #(parameter ROUNDS = 10) (
    input clk, rst_n, start,
    input [127:0] key, block, known,
    output fits
);
  wire [127:0] cipher;
  aes_core #(ROUNDS) core (clk, rst_n, start, block, key, cipher, );
  assign fits = cipher == known;
endmodule

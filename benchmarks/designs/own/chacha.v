// The ChaCha20 block function (RFC 8439) on any state. The first word is the least significant.
module chacha (input logic [15:0][31:0] state, output logic [15:0][31:0] block);
  function automatic logic [31:0] rol(logic [31:0] x, int n);
    return x << n | x >> 32 - n;
  endfunction
  logic [15:0][31:0] x;
  int a, b, c, d;
  always_comb begin
    x = state;
    for (int round = 0; round < 20; round++)
      for (int lane = 0; lane < 4; lane++) begin
        a = lane;
        b = 4 + (lane + round % 2) % 4;
        c = 8 + (lane + round % 2 * 2) % 4;
        d = 12 + (lane + round % 2 * 3) % 4;
        x[a] += x[b]; x[d] = rol(x[d] ^ x[a], 16);
        x[c] += x[d]; x[b] = rol(x[b] ^ x[c], 12);
        x[a] += x[b]; x[d] = rol(x[d] ^ x[a], 8);
        x[c] += x[d]; x[b] = rol(x[b] ^ x[c], 7);
      end
    for (int i = 0; i < 16; i++) block[i] = x[i] + state[i];
  end
endmodule

// The SHA-256 compression function (FIPS 180-4), one round a clock. The first word is the most significant.
//     lhrs synth sha256_core.v --cycles 67 --set reset=1,0 --set start=0,1,0
module sha256_core (
    input clk, reset, start,
    input [511:0] block,
    input [255:0] state,
    output [255:0] digest,
    output done
);
  localparam IDLE = 2'd0, ROUNDS = 2'd1, ADD = 2'd2, DONE = 2'd3;

  // The first 32 bits of the fraction of the cube root of the nth prime.
  function [31:0] round_constant(input integer n);
    reg [119:0] root, trial;
    integer prime, found, factor, place;
    reg is_prime;
    begin
      prime = 1;
      found = -1;
      while (found < n) begin
        prime = prime + 1;
        is_prime = 1;
        for (factor = 2; factor * factor <= prime; factor = factor + 1) if (prime % factor == 0) is_prime = 0;
        found = found + is_prime;
      end
      root = 0;
      for (place = 35; place >= 0; place = place - 1) begin
        trial = root | 120'd1 << place;
        if (trial * trial * trial <= {prime[23:0], 96'd0}) root = trial;
      end
      round_constant = root[31:0];
    end
  endfunction

  function [31:0] ror(input [31:0] x, input integer n);
    ror = x >> n | x << 32 - n;
  endfunction

  wire [31:0] constants [0:63];
  genvar n;
  for (n = 0; n < 64; n = n + 1) begin : table_of_constants
    localparam [31:0] K = round_constant(n);
    assign constants[n] = K;
  end

  reg [1:0] phase;
  reg [5:0] round;
  reg [31:0] a, b, c, d, e, f, g, h;
  reg [31:0] w [0:15];

  wire [31:0] t1 = h + (ror(e, 6) ^ ror(e, 11) ^ ror(e, 25)) + (e & f | ~e & g) + constants[round] + w[0];
  wire [31:0] t2 = (ror(a, 2) ^ ror(a, 13) ^ ror(a, 22)) + (a & b | a & c | b & c);
  wire [31:0] next_word = w[0] + (ror(w[1], 7) ^ ror(w[1], 18) ^ w[1] >> 3) + w[9]
      + (ror(w[14], 17) ^ ror(w[14], 19) ^ w[14] >> 10);

  integer i;
  always @(posedge clk)
    if (reset) phase <= IDLE;
    else
      case (phase)
        ROUNDS: begin
          {a, b, c, d, e, f, g, h} <= {t1 + t2, a, b, c, d + t1, e, f, g};
          for (i = 0; i < 15; i = i + 1) w[i] <= w[i+1];
          w[15] <= next_word;
          round <= round + 1;
          if (round == 63) phase <= ADD;
        end
        ADD: begin
          {a, b, c, d} <= {a + state[255:224], b + state[223:192], c + state[191:160], d + state[159:128]};
          {e, f, g, h} <= {e + state[127:96], f + state[95:64], g + state[63:32], h + state[31:0]};
          phase <= DONE;
        end
        default:
        if (start) begin
          {a, b, c, d, e, f, g, h} <= state;
          for (i = 0; i < 16; i = i + 1) w[i] <= block[511-32*i-:32];
          round <= 0;
          phase <= ROUNDS;
        end
      endcase

  assign digest = {a, b, c, d, e, f, g, h};
  assign done = phase == DONE;
endmodule
